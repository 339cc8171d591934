export type SweepRoutes = Record<never, never>;
