// Carries out core's edits on TypeScript's tree, whose nodes are made anew and never changed.
import type { Edit, Move } from '@indirections/core';
import type ts from 'typescript';
import { topLevelNames, namesToRegister } from './names';
import type { Snippets, TypeScript } from './snippets';

type EditOf<Kind> = Extract<Edit, { kind: Kind }>;
type Container = ts.Block | ts.ModuleBlock | ts.SourceFile;

export class Writer {
  private readonly factory: ts.NodeFactory;

  constructor(
    private readonly api: TypeScript,
    private readonly context: ts.TransformationContext,
    private readonly snippets: Snippets,
    private readonly file: ts.SourceFile,
  ) {
    this.factory = context.factory;
  }

  private withStatements(
    node: Container,
    change: (old: readonly ts.Statement[]) => ts.Statement[],
  ): Container {
    const { api, factory } = this;
    const list = api.setTextRange(
      factory.createNodeArray(change(node.statements)),
      node.statements,
    );
    if (api.isSourceFile(node)) return factory.updateSourceFile(node, list);
    if (!api.isBlock(node)) return factory.updateModuleBlock(node, list);
    // On lines of their own: Istanbul gives unmapped text the place of what follows it on its line.
    return api.setTextRange(api.setOriginalNode(factory.createBlock(list, true), node), node);
  }

  private startingWith(node: Container, added: ts.Statement[]): Container {
    const { api } = this;
    return this.withStatements(node, (old) => {
      const count = old.findIndex(
        (each) => !api.isExpressionStatement(each) || !api.isStringLiteral(each.expression),
      );
      const at = count < 0 ? old.length : count;
      return [...old.slice(0, at), ...added, ...old.slice(at)];
    });
  }

  private withParts(
    fn: ts.FunctionLikeDeclaration,
    {
      parameters = fn.parameters,
      body = fn.body as ts.Block,
      name = fn.name as ts.Identifier,
    }: {
      parameters?: readonly ts.ParameterDeclaration[];
      body?: ts.Block;
      name?: ts.Identifier;
    },
  ): ts.Node {
    const { api, factory } = this;
    const { asteriskToken: star, typeParameters: types, type } = fn;
    if (api.isArrowFunction(fn)) {
      return factory.updateArrowFunction(
        fn,
        fn.modifiers,
        types,
        parameters,
        type,
        fn.equalsGreaterThanToken,
        body,
      );
    }
    if (api.isFunctionDeclaration(fn)) {
      return factory.updateFunctionDeclaration(
        fn,
        fn.modifiers,
        star,
        name,
        types,
        parameters,
        type,
        body,
      );
    }
    if (api.isFunctionExpression(fn)) {
      return factory.updateFunctionExpression(
        fn,
        fn.modifiers,
        star,
        name,
        types,
        parameters,
        type,
        body,
      );
    }
    if (api.isMethodDeclaration(fn)) {
      return factory.updateMethodDeclaration(
        fn,
        fn.modifiers,
        star,
        name,
        fn.questionToken,
        types,
        parameters,
        type,
        body,
      );
    }
    if (api.isGetAccessor(fn)) {
      return factory.updateGetAccessorDeclaration(fn, fn.modifiers, name, parameters, type, body);
    }
    return api.isSetAccessor(fn)
      ? factory.updateSetAccessorDeclaration(fn, fn.modifiers, name, parameters, body)
      : factory.updateConstructorDeclaration(fn, fn.modifiers, parameters, body);
  }

  private withClassParts(
    node: ts.ClassLikeDeclaration,
    name: ts.Identifier | undefined,
    members: readonly ts.ClassElement[],
  ): ts.Node {
    const parts = [
      node.modifiers,
      name,
      node.typeParameters,
      node.heritageClauses,
      members,
    ] as const;
    return this.api.isClassDeclaration(node)
      ? this.factory.updateClassDeclaration(node, ...parts)
      : this.factory.updateClassExpression(node, ...parts);
  }

  /** Unmapped and last on its line, or coverage would count it as a second default. */
  private placeholder(): ts.Expression {
    const { api } = this;
    const value = this.snippets.expression('void 0', {});
    return api.addSyntheticTrailingComment(value, api.SyntaxKind.SingleLineCommentTrivia, '', true);
  }

  /** Takes the pattern and the default out of the list, and gives the statements that have them. */
  private move(
    parameters: ts.ParameterDeclaration[],
    { parameter, name, code }: Move,
  ): ts.Statement[] {
    const { api, factory } = this;
    const index = parameters.findIndex(
      (each) => api.getOriginalNode(each).end > parameter.target.start,
    );
    const old = parameters[index]!;
    parameters[index] = factory.updateParameterDeclaration(
      old,
      old.modifiers,
      old.dotDotDotToken,
      api.isIdentifier(old.name) ? old.name : name,
      old.questionToken,
      old.type,
      old.initializer && this.placeholder(),
    );
    return this.snippets.statements(code, {
      hole: (hole) => (hole === 0 ? old.name : old.initializer!),
      place: api.getOriginalNode(old),
    });
  }

  private returning(value: ts.Expression, place: ts.Node): ts.Block {
    const { api, factory } = this;
    const list = factory.createNodeArray([
      api.setTextRange(factory.createReturnStatement(value), place),
    ]);
    return api.setTextRange(
      factory.createBlock(api.setTextRange(list, { pos: place.pos, end: place.end - 1 })),
      place,
    );
  }

  /** Where TypeScript would have made a constructor for the fields, coverage counts one. */
  private placed(member: ts.ClassElement, holder: ts.ClassLikeDeclaration): ts.ClassElement {
    const { api } = this;
    const { target = api.ScriptTarget.ES2015, useDefineForClassFields = true } =
      this.context.getCompilerOptions();
    const movesFields = target < api.ScriptTarget.ES2022 || !useDefineForClassFields;
    const isMoved = (each: ts.ClassElement): boolean =>
      api.isPropertyDeclaration(each) &&
      !!each.initializer &&
      !(api.getCombinedModifierFlags(each) & api.ModifierFlags.Static);
    if (api.isConstructorDeclaration(member) && movesFields && holder.members.some(isMoved)) {
      api.setTextRange(member.body!.statements, holder.members);
    }
    return member;
  }

  private enter(
    fn: ts.FunctionLikeDeclaration,
    { guard, moves, setUp, rest }: EditOf<'enter'>,
  ): ts.Node {
    const { api, factory, snippets } = this;
    const parameters = [...fn.parameters];
    const moved = moves.flatMap((move) => this.move(parameters, move));
    const dots = factory.createToken(api.SyntaxKind.DotDotDotToken);
    if (rest) parameters.push(factory.createParameterDeclaration(undefined, dots, rest));
    const old = (api.getOriginalNode(fn) as typeof fn).body ?? fn.body!;
    const block = api.isBlock(fn.body!) ? fn.body : this.returning(fn.body!, old);
    const added = [
      ...snippets.statements(guard, { place: old }),
      ...moved,
      ...snippets.statements(setUp),
    ];
    return this.withParts(fn, { parameters, body: this.startingWith(block, added) as ts.Block });
  }

  private unfrozen(node: ts.VariableStatement): ts.Node {
    const { api, factory } = this;
    const { declarationList: old } = node;
    const list = factory.createVariableDeclarationList(old.declarations, api.NodeFlags.Let);
    return factory.updateVariableStatement(
      node,
      node.modifiers,
      api.setTextRange(api.setOriginalNode(list, old), old),
    );
  }

  private changed(node: ts.Node, edit: Edit, original: ts.Node): ts.Node | ts.Node[] {
    const { api, factory, snippets } = this;
    const names =
      edit.kind === 'append' ? topLevelNames(api, this.file) : namesToRegister(api, original);
    switch (edit.kind) {
      case 'wrap':
        return snippets.expression(edit.code, { hole: () => node, names, place: original });
      case 'enter':
        return this.enter(node as ts.FunctionLikeDeclaration, edit);
      case 'prepend':
        return this.startingWith(node as Container, snippets.statements(edit.code));
      case 'append':
        return this.withStatements(node as Container, (old) => [
          ...old,
          ...snippets.statements(edit.code, { names }),
        ]);
      case 'enclose':
        return this.withStatements(node as Container, (old) =>
          snippets.statements(edit.code, { hole: () => old }),
        );
      case 'follow':
        return [node, ...snippets.statements(edit.code, { names })];
      case 'restate':
        return snippets.statements(edit.code, {
          hole: () => (node as ts.ExportAssignment).expression,
        });
      case 'members': {
        const { name, members } = node as ts.ClassLikeDeclaration;
        return this.withClassParts(node as ts.ClassLikeDeclaration, name, [
          ...snippets
            .members(edit.code, { names, place: original })
            .map((member) => this.placed(member, original as ts.ClassLikeDeclaration)),
          ...members,
        ]);
      }
      case 'name':
        return api.isClassLike(node)
          ? this.withClassParts(node, factory.createIdentifier(edit.name), node.members)
          : this.withParts(node as ts.FunctionDeclaration, {
              name: factory.createIdentifier(edit.name),
            });
      case 'unfreeze':
        return this.unfrozen(node as ts.VariableStatement);
      case 'rewrite':
        throw new Error("Calls are routed in TypeScript's output, not in its tree.");
    }
  }

  /** Gives what takes the place of `node`: itself, or it and the statements that follow it. */
  apply(node: ts.Node, edits: Edit[], original: ts.Node): ts.Node | ts.Node[] {
    const followers: ts.Node[] = [];
    // A wrap gives another node, so what changes the node itself comes first.
    const wraps = edits.filter(({ kind }) => kind === 'wrap');
    for (const edit of [...edits.filter(({ kind }) => kind !== 'wrap'), ...wraps]) {
      const [first, ...rest] = [this.changed(node, edit, original)].flat();
      node = first!;
      followers.push(...rest);
    }
    return followers.length > 0 ? [node, ...followers] : node;
  }
}
