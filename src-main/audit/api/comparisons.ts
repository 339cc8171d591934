export type ComparisonRoutes = Record<never, never>;
