/** A small seeded generator (a 32-bit counter through an integer hash), so that every run can be repeated. */
export function seeded(seed) {
  let counter = Math.imul(seed, 0x632be5ab);
  const next = () => {
    let bits = (counter = (counter + 0x9e3779b9) | 0);
    bits = Math.imul(bits ^ (bits >>> 16), 0x85ebca6b);
    bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
    return ((bits ^ (bits >>> 16)) >>> 0) / 2 ** 32;
  };
  const int = (least, most) => least + Math.floor(next() * (most - least + 1));
  return {
    int,
    chance: (probability) => next() < probability,
    pick: (items) => items[int(0, items.length - 1)],
    some: (least, most, make) => Array.from({ length: int(least, most) }, (_, index) => make(index)),
  };
}
