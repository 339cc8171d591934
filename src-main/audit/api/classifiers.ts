export type ClassifierRoutes = Record<never, never>;
