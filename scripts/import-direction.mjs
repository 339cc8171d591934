import { isBuiltin } from 'node:module';
import { dirname, relative, resolve, sep } from 'node:path';
import manifest from '../package.json' with { type: 'json' };
import { ROOT } from './paths.mjs';

const FOUNDATION = ['audit', 'system'];
const BELOW_ENGINE = ['graph', 'models', 'events', 'stats', ...FOUNDATION];
const BELOW_SERVICE = ['classifiers', 'store', 'report', 'engine', ...BELOW_ENGINE];

/**
 * What each layer may import, besides itself and the files in resources/.
 * @type {Record<string, string[]>}
 */
const MAY_IMPORT = {
  cli: ['service', ...BELOW_SERVICE],
  desktop: ['service', ...BELOW_SERVICE],
  library: ['service', ...BELOW_SERVICE],
  service: BELOW_SERVICE,
  store: BELOW_ENGINE,
  report: BELOW_ENGINE,
  engine: BELOW_ENGINE,
  graph: ['models', ...FOUNDATION],
  models: FOUNDATION,
  classifiers: FOUNDATION,
  events: FOUNDATION,
  stats: FOUNDATION,
  system: ['audit'],
  audit: [],
  renderer: ['audit'],
};

/** These run in the page, where there is no Node. */
const PURE = ['audit', 'renderer'];

/** @type {Record<string, string>} */
const PACKAGE_OWNERS = { electron: 'desktop', 'better-sqlite3': 'store', 'onnxruntime-node': 'engine' };

/** @param {string} file */
function layerOf(file) {
  const [top, next] = relative(ROOT, file).split(sep);
  if (top === 'src-renderer') return 'renderer';
  return top === 'src-main' ? next : top;
}

/**
 * @param {string} file
 * @param {string} specifier
 * @returns {string | undefined}
 */
function findFault(file, specifier) {
  const from = layerOf(file);
  if (!(from in MAY_IMPORT)) return `${from} is not a layer. Add it to scripts/import-direction.mjs.`;
  if (/^[./]/.test(specifier)) {
    const to = layerOf(resolve(dirname(file), specifier));
    if ([from, 'resources', ...MAY_IMPORT[from]].includes(to)) return undefined;
    return `${from} may not import ${to}. It may import: ${MAY_IMPORT[from].join(', ') || 'no other layer'}.`;
  }
  if (isBuiltin(specifier) && PURE.includes(from)) return `${from} runs in the page and may not import Node.`;
  const name = specifier.split('/', specifier.startsWith('@') ? 2 : 1).join('/');
  const owner = PACKAGE_OWNERS[name];
  if (owner) return owner === from ? undefined : `Only ${owner} may import ${name}.`;
  if (from === 'renderer' || isBuiltin(specifier) || name in manifest.dependencies) return undefined;
  return `${name} is not among the dependencies, which are all that the command line installs.`;
}

/**
 * Holds imports to one direction. It reads paths only, so it needs no types and no module resolution.
 * @type {import('eslint').Rule.RuleModule}
 */
export const importDirection = {
  meta: { type: 'problem', schema: [] },
  create(context) {
    /** @param {{ source?: import('estree').Expression | null }} statement */
    function check({ source }) {
      if (!source) return;
      const message =
        source.type === 'Literal'
          ? findFault(context.filename, String(source.value))
          : 'Import a plain string, so that its direction can be checked.';
      if (message) context.report({ node: source, message });
    }
    return {
      ImportDeclaration: check,
      ImportExpression: check,
      ExportAllDeclaration: check,
      ExportNamedDeclaration: check,
      TSImportType: check,
    };
  },
};
