/** Keeps what was used most recently, within a number of bytes. The newest entry stays whatever its size. */
export class SizedCache<T> {
  private readonly entries = new Map<string, { version: string; value: T; bytes: number }>();
  private bytes = 0;

  constructor(private readonly room: number) {}

  /** An entry of another version is dropped, so that its memory is free before its successor is made. */
  get(key: string, version: string): T | undefined {
    const entry = this.entries.get(key);
    if (!entry) return undefined;
    this.delete(key);
    if (entry.version !== version) return undefined;
    this.set(key, version, entry.value, entry.bytes);
    return entry.value;
  }

  set(key: string, version: string, value: T, bytes: number): void {
    this.delete(key);
    for (const oldest of this.entries.keys()) {
      if (this.bytes + bytes <= this.room) break;
      this.delete(oldest);
    }
    this.entries.set(key, { version, value, bytes });
    this.bytes += bytes;
  }

  private delete(key: string): void {
    this.bytes -= this.entries.get(key)?.bytes ?? 0;
    this.entries.delete(key);
  }
}
