export type PhraseRoutes = Record<never, never>;
