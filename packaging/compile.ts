import { globSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import ts from 'typescript';
import { installedPath } from '../src-main/system/install.ts';
import config from '../tsconfig.json' with { type: 'json' };

const SOURCE = installedPath('src-main');

/** File for file, because Node strips no types under node_modules. Types are checked elsewhere. */
export function compile(into: string): void {
  const compilerOptions = {
    target: ts.ScriptTarget.ES2024,
    module: ts.ModuleKind.ESNext,
    verbatimModuleSyntax: true,
    rewriteRelativeImportExtensions: true,
  };
  for (const fileName of globSync('**/*.ts', { cwd: SOURCE, exclude: ['**/*.d.ts'] })) {
    const source = readFileSync(join(SOURCE, fileName), 'utf8');
    const file = join(into, fileName.replace(/\.ts$/, '.js'));
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, ts.transpileModule(source, { fileName, compilerOptions }).outputText);
  }
}

/** Writes the types of the library's entry, and of what it imports. */
export function declareLibrary(into: string): void {
  const program = ts.createProgram([join(SOURCE, 'library', 'index.ts')], {
    ...ts.convertCompilerOptionsFromJson(config.compilerOptions, installedPath()).options,
    noEmit: false,
    incremental: false,
    declaration: true,
    emitDeclarationOnly: true,
    rootDir: SOURCE,
    outDir: into,
  });
  const { diagnostics } = program.emit();
  if (diagnostics.length > 0) throw new Error(ts.formatDiagnostics(diagnostics, ts.createCompilerHost({})));
}
