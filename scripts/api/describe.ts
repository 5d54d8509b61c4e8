import ts from 'typescript';

const printer = ts.createPrinter({ removeComments: true });
const FORMAT = ts.TypeFormatFlags.NoTruncation | ts.TypeFormatFlags.InTypeAlias;

/** What every struct has, and so says nothing about this one. */
const COMMON_MEMBERS = ['with', 'toString', '~methods'];

/** Descriptions and tuning hints are part of declared types, but no program depends on them. */
function withoutProse(text: string) {
  return text
    .replaceAll(/\s*(readonly )?doc: ("([^"\\]|\\.)*"|`[^`]*`|string);/g, '')
    .replaceAll(/\s*readonly tune: \{[^{}]*\};/g, '')
    .replaceAll(/import\("[^"]*"(, \{[^)]*\})?\)\./g, '')
    .replaceAll(/^(export )?(declare )?/gm, '');
}

/** A model or other struct, by its options and what its machine gives. */
function describeStruct(checker: ts.TypeChecker, name: string, signature: ts.Signature) {
  const show = (symbol: ts.Symbol) =>
    `${symbol.name}: ${checker.typeToString(checker.getTypeOfSymbol(symbol), undefined, FORMAT)}`;
  const members = signature
    .getReturnType()
    .getProperties()
    .filter((member) => !COMMON_MEMBERS.includes(member.name))
    .flatMap((member) =>
      member.name === '~types'
        ? checker
            .getTypeOfSymbol(member)
            .getProperties()
            .map((part) => `→ ${show(part)}`)
        : [show(member)],
    );
  const isOptional = signature.parameters.some((parameter) => {
    const type = checker.getTypeOfSymbol(parameter);
    return checker.isTupleType(type) && (type as ts.TupleTypeReference).target.minLength === 0;
  });
  const head = `new ${name}(${isOptional ? 'options?' : 'options'})`;
  return [head, ...members.map((member) => `    ${member}`)].join('\n');
}

/** The signature of an exported name, with no comments. */
export function describe(checker: ts.TypeChecker, symbol: ts.Symbol) {
  const isVariable = symbol.flags & ts.SymbolFlags.Variable;
  const [signature] = isVariable ? checker.getTypeOfSymbol(symbol).getConstructSignatures() : [];
  if (signature && !signature.typeParameters) {
    return withoutProse(describeStruct(checker, symbol.name, signature));
  }
  const texts = (symbol.declarations ?? []).map((declaration) =>
    printer.printNode(ts.EmitHint.Unspecified, declaration, declaration.getSourceFile()),
  );
  return withoutProse(texts.join('\n'));
}
