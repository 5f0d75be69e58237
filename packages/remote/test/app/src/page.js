/* global document */
const tier = () => 'basic';

document.querySelector('h1').textContent = tier();
document.querySelector('button').onclick = async () => {
  const { charge } = await import('./pay.js');
  console.warn('paying');
  document.querySelector('output').textContent = await charge(250, new Date(0)).catch(
    () => 'declined',
  );
};
