// Addresses that can be indexed like arrays. Neither has a length, and neither costs anything when it runs.

@unmanaged
export class Doubles {
  @inline @operator("[]") get(i: i32): f64 {
    return load<f64>(changetype<usize>(this) + (i << 3));
  }

  @inline @operator("[]=") set(i: i32, value: f64): void {
    store<f64>(changetype<usize>(this) + (i << 3), value);
  }

  /** Entries i and i + 1. */
  @inline pair(i: i32): v128 {
    return v128.load(changetype<usize>(this) + (i << 3));
  }

  @inline setPair(i: i32, values: v128): void {
    v128.store(changetype<usize>(this) + (i << 3), values);
  }

  @inline from(i: i32): Doubles {
    return changetype<Doubles>(changetype<usize>(this) + (i << 3));
  }

  @inline get address(): usize {
    return changetype<usize>(this);
  }
}

@unmanaged
export class Integers {
  @inline @operator("[]") get(i: i32): i32 {
    return load<i32>(changetype<usize>(this) + (i << 2));
  }

  @inline @operator("[]=") set(i: i32, value: i32): void {
    store<i32>(changetype<usize>(this) + (i << 2), value);
  }

  @inline get address(): usize {
    return changetype<usize>(this);
  }
}

export const NO_DOUBLES = changetype<Doubles>(0);
export const NO_INTEGERS = changetype<Integers>(0);

export function padded(width: i32): i32 {
  return (width + 3) & ~3;
}
