/** A stretch of the source, by its offsets. */
export interface Stretch {
  readonly start: number;
  end: number;
}

/** An edited document, or a part of one: stretches of the source, with new text between them. */
export class Pieces {
  readonly list: (Stretch | string)[] = [];

  copy(start: number, end: number): void {
    const last = this.list.length === 0 ? "" : this.list[this.list.length - 1];
    if (typeof last === "object" && last.end === start) last.end = end;
    else if (start < end) this.list.push({ start, end });
  }

  add(text: string): void {
    if (text !== "") this.list.push(text);
  }

  append({ list }: Pieces): void {
    for (const piece of list) {
      if (typeof piece === "string") this.add(piece);
      else this.copy(piece.start, piece.end);
    }
  }
}
