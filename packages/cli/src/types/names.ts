// Rewrites a type annotation so that it means the same in the declaration file.
import { dirname, relative, resolve } from '@indirections/runtime/for-node';
import { childrenOf, importedName, textIn, type Raw } from '@indirections/swc-plugin/internal';
import type { Surveyed } from '../survey';

/** These depend on the scope they stand in. */
const UNNAMEABLE = new Set(['TsTypeQuery', 'TsThisType', 'TsImportType']);

const MOST_INLINING = 3;

function forEachNode(node: Raw, visit: (node: Raw) => boolean): void {
  if (visit(node)) for (const child of childrenOf(node)) forEachNode(child, visit);
}

/** The name that a declaration gives. */
function declaredName(node: Raw): string | undefined {
  if (node.type === 'TsTypeParameter') return node.name.value;
  return textIn('id' in node ? node.id : 'identifier' in node ? node.identifier : undefined);
}

/** What a type's name can be replaced with: its definition, where that needs no other. */
function definitionIn(node: Raw): Raw | undefined {
  if (node.type === 'TsTypeAliasDeclaration' && !node.typeParams) return node.typeAnnotation;
  const isPlain =
    node.type === 'TsInterfaceDeclaration' && !node.typeParams && node.extends.length === 0;
  return isPlain ? node.body : undefined;
}

export class TypeNames {
  /** The file itself, as the declaration file imports it. */
  readonly module: string;
  /** How to write a name that the file exports or imports. */
  private readonly spelt = new Map<string, string>();
  /** The file's other types. Those without parameters can be written out. */
  private readonly local = new Map<string, Raw | undefined>();

  constructor(
    private readonly file: Surveyed,
    private readonly outFolder: string,
  ) {
    this.module = this.importOf(file.filename.replace(/\.([cm]?)[jt]sx?$/, '.$1js'));
    const statements = file.reader?.parsed.statements ?? [];
    for (const statement of statements) this.noteTopLevel(statement);
    for (const statement of statements)
      forEachNode(statement, (node) => this.noteDeclared(node, statement));
  }

  private importOf(filename: string): string {
    const path = relative(this.outFolder, filename).replaceAll('\\', '/');
    return `import(${JSON.stringify(path.startsWith('../') ? path : `./${path}`)})`;
  }

  private noteTopLevel(statement: Raw): void {
    if (statement.type === 'ExportDeclaration' || statement.type === 'ExportDefaultDeclaration') {
      const name = declaredName('decl' in statement ? statement.decl : statement.declaration);
      if (name) this.spelt.set(name, `${this.module}.${'decl' in statement ? 'default' : name}`);
    }
    if (statement.type === 'ExportNamedDeclaration' && !statement.source) {
      for (const { orig, exported } of statement.specifiers) {
        if (!this.spelt.has(orig.value))
          this.spelt.set(orig.value, `${this.module}.${(exported ?? orig).value}`);
      }
    }
    if (statement.type !== 'ImportDeclaration') return;
    const source = statement.source.value;
    const from = source.startsWith('.')
      ? this.importOf(resolve(dirname(this.file.filename), source))
      : `import(${JSON.stringify(source)})`;
    for (const specifier of statement.specifiers) {
      const member = importedName(specifier);
      this.spelt.set(specifier.local.value, member === '*' ? from : `${from}.${member}`);
    }
  }

  private noteDeclared(node: Raw, statement: Raw): boolean {
    const name = /^(?:Ts(?!EnumMember)|Class)/.test(node.type) ? declaredName(node) : undefined;
    if (name && (node.type === 'TsTypeParameter' || !this.spelt.has(name))) {
      this.local.set(
        name,
        node === statement && !this.local.has(name) ? definitionIn(node) : undefined,
      );
    }
    return true;
  }

  /** What to write for `node` in place of its own text, and for how much of it. */
  private substitute(node: Raw, depth: number): { replaced: Raw; text: string } | undefined {
    if ('computed' in node && node.computed) return { replaced: node, text: '' };
    if (UNNAMEABLE.has(node.type)) return { replaced: node, text: 'any' };
    if (node.type === 'TsTypePredicate')
      return { replaced: node, text: node.asserts ? 'void' : 'boolean' };
    if (node.type !== 'TsTypeReference') return undefined;
    let root = node.typeName;
    while (root.type === 'TsQualifiedName') root = root.left;
    const name = root.value;
    if (this.local.has(name)) {
      const definition =
        root === node.typeName && depth < MOST_INLINING ? this.local.get(name) : undefined;
      return {
        replaced: node,
        text: definition ? `(${this.write(definition, depth + 1)})` : 'any',
      };
    }
    const text = this.spelt.get(name);
    // Whether `NS.Type` goes through a default import's `default` depends on the package.
    if (text?.endsWith('.default') && root !== node.typeName)
      return { replaced: node, text: 'any' };
    return text === undefined ? undefined : { replaced: root, text };
  }

  /** `type` as text, with `any` for each part that cannot be named from outside the file. */
  write(type: Raw | undefined, depth = 0): string {
    if (!type) return 'any';
    if (type.type === 'TsTypeAnnotation') return this.write(type.typeAnnotation, depth);
    const reader = this.file.reader!;
    const changes: { replaced: Raw; text: string }[] = [];
    forEachNode(type, (node) => {
      const change = this.substitute(node, depth);
      if (change) changes.push(change);
      return change?.replaced !== node;
    });
    let [text, cursor] = ['', reader.start(type)];
    for (const { replaced, text: substitute } of changes.sort(
      (a, b) => a.replaced.span.start - b.replaced.span.start,
    )) {
      text += reader.parsed.source.slice(cursor, reader.start(replaced)) + substitute;
      cursor = reader.end(replaced);
    }
    return text + reader.parsed.source.slice(cursor, reader.end(type));
  }
}
