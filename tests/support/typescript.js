import { join } from "node:path";
import ts from "typescript";

const OPTIONS = {
  strict: true,
  module: ts.ModuleKind.NodeNext,
  target: ts.ScriptTarget.ES2022,
  lib: ["lib.esnext.d.ts", "lib.dom.d.ts"],
  types: ["node"],
  typeRoots: [join(import.meta.dirname, "../../node_modules/@types")],
  skipLibCheck: true,
  noEmit: true,
};

/** Compiles the files as a strict user would, and gives the errors as text. */
export function compile(files, options = {}) {
  const program = ts.createProgram(files, { ...OPTIONS, ...options });
  return {
    errors: ts.formatDiagnostics(ts.getPreEmitDiagnostics(program), ts.createCompilerHost({})),
    /** What an editor shows for a type that the first file exports. */
    tooltipOf(name) {
      const checker = program.getTypeChecker();
      const symbol = checker.tryGetMemberInModuleExports(
        name,
        checker.getSymbolAtLocation(program.getSourceFile(files[0])),
      );
      return checker.typeToString(checker.getDeclaredTypeOfSymbol(symbol), undefined, ts.TypeFormatFlags.NoTruncation);
    },
  };
}
