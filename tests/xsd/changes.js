import { XmlError, XmlTextReader } from "xml-node-reader";

const VALUES = ["", " ", "x", "0", "-1", "1.5", "true", "a b", "2020-01-01", "urn:x", "%", "é"];

/** One small change, at the first place after a random one where it fits. */
export function changed(xml, { int, pick }) {
  const near = (pattern, from = int(0, xml.length - 1)) =>
    Object.assign(pattern, { lastIndex: from }).exec(xml) ?? pattern.exec(xml);
  const ATTRIBUTE = / (?!xmlns)([\w:-]+)="([^"]*)"(?=[^<>]*>)/g;
  const LEAF = /<([\w:-]+)( [^<>]*)?(?:\/>|>([^<]*)<\/\1>)/g;
  const [pattern, replacement] = pick([
    [ATTRIBUTE, () => ""],
    [ATTRIBUTE, ([, name]) => ` ${name}="${pick(VALUES)}"`],
    [ATTRIBUTE, ([, name, value]) => ` ${name}="${value}${pick(["x", "0", " "])}"`],
    [ATTRIBUTE, ([, name]) => ` ${name}="${near(new RegExp(` ${name}="([^"]*)"`, "g"))[1]}"`],
    [ATTRIBUTE, ([, name, value]) => ` ${name}x="${value}"`],
    [LEAF, () => ""],
    [LEAF, ([whole]) => whole + whole],
    [LEAF, ([whole]) => `${whole}text`],
    [LEAF, ([whole]) => whole + near(LEAF)[0]],
    [LEAF, ([, name, attributes = ""]) => `<${name}${attributes}>${pick([...VALUES, "<b/>"])}</${name}>`],
    [LEAF, ([, name, attributes = "", text = ""]) => `<${name}x${attributes}>${text}</${name}x>`],
  ]);
  const match = near(pattern);
  const text = replacement(match);
  return {
    bytes: Buffer.from(xml.slice(0, match.index) + text + xml.slice(match.index + match[0].length)),
    change: `${match[0].slice(0, 200)} to ${text.slice(0, 200)}`,
  };
}

export function isWellFormed(bytes) {
  try {
    return !new XmlTextReader(bytes).readToFollowing("none");
  } catch (error) {
    if (error instanceof XmlError) return false;
    throw error;
  }
}
