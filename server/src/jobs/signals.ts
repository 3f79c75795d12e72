// Flags in shared memory, which reach a thread even in the middle of a computation.

export type Flag = Int32Array<SharedArrayBuffer>;

export const newFlag = (): Flag => new Int32Array(new SharedArrayBuffer(4));

export const setFlag = (flag: Flag, value: number): void => void Atomics.store(flag, 0, value);

export class Cancelled extends Error {}

export function stopIf(cancelled: Flag): void {
  if (Atomics.load(cancelled, 0) !== 0) throw new Cancelled();
}
