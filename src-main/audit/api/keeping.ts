export type KeepingRoutes = Record<never, never>;
