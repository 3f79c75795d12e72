/** Computes the value when it is first asked for. */
export function once<T>(compute: () => T): () => T {
  let kept: { value: T } | undefined;
  return () => (kept ??= { value: compute() }).value;
}

/** The value under `key`, which is computed and stored if there is none. */
export function remembered<K, V>(
  store: { get(key: K): V | undefined; set(key: K, value: V): unknown },
  key: K,
  compute: () => V,
): V {
  let value = store.get(key);
  if (value === undefined) store.set(key, (value = compute()));
  return value;
}

/** An entry that an earlier check has vouched for. */
export function required<V>(map: Map<string, V>, name: string): V {
  const value = map.get(name);
  if (value === undefined) throw new Error(`${name} was not checked against the data.`);
  return value;
}

/**
 * Like a WeakMap, but each value is kept on its key, which must not be plain data. The collector cannot free a WeakMap's
 * values while they are young, and that costs dearly for what belongs to each of thousands of folds.
 */
export function slotOn<K extends object, V>(): { get(key: K): V | undefined; set(key: K, value: V): void } {
  const slot = Symbol();
  const slots = (key: K) => key as Record<symbol, V | undefined>;
  return { get: (key) => slots(key)[slot], set: (key, value) => void (slots(key)[slot] = value) };
}
