let check: (() => void) | undefined;

/** Long loops call this, so that whoever runs them can pause them, or end them by throwing. */
export function checkpoint(): void {
  check?.();
}

export function withCheckpoint<T>(onCheck: () => void, work: () => T): T {
  const outer = check;
  check = onCheck;
  try {
    return work();
  } finally {
    check = outer;
  }
}
