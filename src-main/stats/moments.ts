/** Running sums of terms that are zero or more. They are kept relative to the largest, so no square underflows. */
export class Moments {
  count = 0;
  nonZero = 0;
  largest = 0;
  #sum = 0;
  #squares = 0;

  static of(terms: number[]): Moments {
    const moments = new Moments();
    for (const term of terms) moments.add(term);
    return moments;
  }

  get state() {
    const { count, nonZero, largest } = this;
    return { count, nonZero, largest, sum: this.#sum, squares: this.#squares };
  }

  set state({ sum, squares, ...counts }) {
    Object.assign(this, counts);
    this.#sum = sum;
    this.#squares = squares;
  }

  add(term: number): void {
    this.count++;
    if (term === 0) return;
    this.nonZero++;
    if (term > this.largest) {
      const shrink = this.largest / term;
      this.#sum *= shrink;
      this.#squares *= shrink ** 2;
      this.largest = term;
    }
    this.#sum += term / this.largest;
    this.#squares += (term / this.largest) ** 2;
  }

  get mean(): number {
    return this.nonZero ? (this.#sum * this.largest) / this.count : 0;
  }

  /** The sum, and its variance. One term alone is taken to be as uncertain as it is large. */
  get inUnitsOfLargest(): { sum: number; spread: number } {
    const centred = Math.max(0, this.#squares - this.#sum ** 2 / this.count);
    return {
      sum: this.#sum,
      spread: this.count > 1 ? (centred * this.count) / (this.count - 1) : this.#squares,
    };
  }

  /** The standard error over the mean. */
  get relativeError(): number {
    const { sum, spread } = this.inUnitsOfLargest;
    return Math.sqrt(spread) / sum;
  }

  /** One term's standard deviation over the mean. */
  get variation(): number {
    return this.relativeError * Math.sqrt(this.count);
  }

  /** (Σz)² / Σz² */
  get effective(): number {
    return this.nonZero ? this.#sum ** 2 / this.#squares : 0;
  }

  get largestShare(): number {
    return this.nonZero ? 1 / this.#sum : 0;
  }
}
