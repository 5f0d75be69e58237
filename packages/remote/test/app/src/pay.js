export const charge = async (cents) => `charged ${cents}`;
