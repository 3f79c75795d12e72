export const error = (doc: string) => ({ severity: "error", doc }) as const;
export const warning = (doc: string) => ({ severity: "warning", doc }) as const;
export const info = (doc: string) => ({ severity: "info", doc }) as const;
