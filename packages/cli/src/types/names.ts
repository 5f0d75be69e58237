// Rewrites a type annotation so that it means the same in the declaration file.
import { dirname, relative, resolve } from 'node:path';
import { childrenOf, textOf, type Raw } from '@indirections/swc-plugin/internal';
import type { Surveyed } from '../survey';

/** These depend on the scope they stand in. */
const UNNAMEABLE = new Set(['TsTypeQuery', 'TsThisType', 'TsImportType']);

const MOST_INLINING = 3;

function forEachNode(node: Raw, visit: (node: Raw) => boolean): void {
  if (visit(node)) for (const child of childrenOf(node)) forEachNode(child, visit);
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
    const declared = statement.declaration ?? statement.decl;
    const name = declared?.id ?? declared?.identifier;
    if (name)
      this.spelt.set(textOf(name), `${this.module}.${statement.decl ? 'default' : textOf(name)}`);
    if (statement.type === 'ExportNamedDeclaration' && !statement.source) {
      for (const { orig, exported } of statement.specifiers) {
        if (!this.spelt.has(textOf(orig)))
          this.spelt.set(textOf(orig), `${this.module}.${textOf(exported ?? orig)}`);
      }
    }
    if (statement.type !== 'ImportDeclaration') return;
    const source = textOf(statement.source!);
    const from = source.startsWith('.')
      ? this.importOf(resolve(dirname(this.file.filename), source))
      : `import(${JSON.stringify(source)})`;
    for (const { type, local, imported } of statement.specifiers) {
      const member =
        type === 'ImportSpecifier'
          ? `.${textOf(imported ?? local)}`
          : type === 'ImportDefaultSpecifier'
            ? '.default'
            : '';
      this.spelt.set(textOf(local), from + member);
    }
  }

  private noteDeclared(node: Raw, statement: Raw): boolean {
    const name = node.type === 'TsTypeParameter' ? node.name : (node.id ?? node.identifier);
    if (!name || !/^(?:Ts|Class)/.test(node.type) || node.type === 'TsEnumMember') return true;
    if (node.type === 'TsTypeParameter' || !this.spelt.has(textOf(name))) {
      const isPlain = node === statement && !node.typeParams && !node.extends?.length;
      const definition = node.type === 'TsInterfaceDeclaration' ? node.body : node.typeAnnotation;
      this.local.set(
        textOf(name),
        isPlain && !this.local.has(textOf(name)) ? definition : undefined,
      );
    }
    return true;
  }

  /** What to write for `node` in place of its own text, and for how much of it. */
  private substitute(node: Raw, depth: number): { replaced: Raw; text: string } | undefined {
    if (UNNAMEABLE.has(node.type) || node.computed)
      return { replaced: node, text: node.computed ? '' : 'any' };
    if (node.type === 'TsTypePredicate')
      return { replaced: node, text: node.asserts ? 'void' : 'boolean' };
    if (node.type !== 'TsTypeReference') return undefined;
    let root = node.typeName;
    while (root.left) root = root.left;
    const name = textOf(root);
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
