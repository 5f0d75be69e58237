// Writes guards as a TypeScript transformer. Those run after the type checker, which so sees
// only the user's code. The plan is made from SWC's reading of the same text.
import type { Dialect, Edit, Plan } from '@indirections/core';
import type ts from 'typescript';
import { locate } from './locate';
import { Snippets, type TypeScript } from './snippets';
import { Writer } from './write';

export type { TypeScript };

export function dialectOf(
  api: TypeScript,
  { target = api.ScriptTarget.ES2015, module = api.ModuleKind.CommonJS }: ts.CompilerOptions,
  file: ts.SourceFile,
): Dialect {
  const { ES2015: first, ESNext: last } = api.ModuleKind;
  const isModule =
    (module >= first && module <= last) || (module > last && file.impliedNodeFormat === last);
  const { ES2015, ES2017 } = api.ScriptTarget;
  return {
    assignsExports: !isModule,
    defaultNames: { declaration: 'default_1', expression: undefined },
    staticBlocks: true,
    losesArguments: { async: target < ES2017, generator: target < ES2015 },
  };
}

/** `planFor` gives nothing for a file that is to stay as it is. */
export function guardTransformer(
  api: TypeScript,
  planFor: (file: ts.SourceFile, options: ts.CompilerOptions) => Plan | undefined,
): ts.TransformerFactory<ts.SourceFile> {
  return (context) => (file) => {
    // Other transformers may have run, and what they rebuilt leads back to the parsed nodes.
    const parsed = api.getOriginalNode(file) as ts.SourceFile;
    const plan = planFor(parsed, context.getCompilerOptions());
    if (!plan) return file;
    const editsOf = new Map<ts.Node, Edit[]>();
    for (const edit of plan.edits) {
      const node = locate(api, parsed, edit);
      editsOf.set(node, [...(editsOf.get(node) ?? []), edit]);
    }
    const writer = new Writer(api, context, new Snippets(api, context, parsed), parsed);
    const visit = (node: ts.Node): ts.Node | ts.Node[] => {
      const visited = api.visitEachChild(node, visit, context);
      const original = api.getOriginalNode(node);
      const edits = editsOf.get(original) ?? [];
      editsOf.delete(original);
      return writer.apply(visited, edits, original);
    };
    return visit(file) as ts.SourceFile;
  };
}
