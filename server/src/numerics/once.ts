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
