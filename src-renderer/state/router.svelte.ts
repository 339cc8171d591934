/** Screens that read the rest of their address themselves, as `path`. */
const SECTIONS = ['sweeps', 'scans', 'compare', 'classifiers', 'models', 'doctor'] as const;
export type Section = (typeof SECTIONS)[number];
type SectionRoute = { [Screen in Section]: { screen: Screen; path: string[] } }[Section];

export type Route =
  { screen: 'start' | 'new' | 'history' | 'unknown' } | { screen: 'audit'; id: number } | SectionRoute;

export const links = {
  start: '#/start',
  new: '#/new',
  history: '#/history',
  audit: (id: number) => `#/audits/${id}`,
  to: (section: Section, ...path: (string | number)[]) => ['#', section, ...path].join('/'),
};

function parse(hash: string): Route {
  const id = /^#\/audits\/(\d{1,15})$/.exec(hash)?.[1];
  if (id) return { screen: 'audit', id: Number(id) };
  const [, first, ...path] = hash.split('/');
  const section = SECTIONS.find((name) => name === first);
  if (section) return { screen: section, path };
  const screen = (['start', 'new', 'history'] as const).find((name) => links[name] === hash);
  return { screen: screen ?? 'unknown' };
}

let hash = $state(location.hash);
const route = $derived(parse(hash));
addEventListener('hashchange', () => (hash = location.hash));

export const router = {
  get route() {
    return route;
  },
  get hash() {
    return hash;
  },
  go(link: string) {
    hash = location.hash = link;
  },
  /** Goes there without leaving an entry for the Back button. */
  replace(link: string) {
    location.replace(link);
    hash = link;
  },
};
