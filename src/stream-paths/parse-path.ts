import { isNCName } from "../core/chars.js";
import { quote } from "../core/strings.js";
import { type Namespaces, parseNameTest } from "./names.js";
import { parsePredicate } from "./parse-predicate.js";
import { PathSyntaxError, PathText } from "./path-text.js";
import { ANY_DEPTH, FROM_ROOT, lastAxis, type Path, type PathStep } from "./steps.js";

// Path ::= ('/' | '//')? Step (('/' | '//') Step)*
// Step ::= '.' | '..' | (NameTest | 'text()') Predicate* | '@' NameTest | 'name()' | 'local-name()'
function parseOne(text: PathText, namespaces: Namespaces): Path {
  const steps: PathStep[] = [];
  const slash = (): boolean =>
    text.take("//") ? steps.at(-1) === ANY_DEPTH || steps.push(ANY_DEPTH) > 0 : text.take("/");
  const isAnchored = text.sees("/") || text.sees(".");
  let up = slash() ? FROM_ROOT : 0;
  do {
    const isAfterLeaf = lastAxis(steps) === "attribute" || lastAxis(steps) === "text";
    const call = text.match(/(?:name|local-name|text)\s*\(\s*\)/y)?.replace(/\W+$/, "");
    if (call === "name" || call === "local-name") return finished({ up, isAnchored, steps, gives: call });
    if (isAfterLeaf) {
      const last = steps.findLast((step) => step.axis !== "self")!;
      throw new PathSyntaxError(
        `goes on, but ${quote("test" in last ? `@${last.test.source}` : "text()")} is not a step that can`,
      );
    }
    if (call === "text") steps.push({ axis: "text" });
    else if (text.take("..")) {
      if (steps.length > 0 || up === FROM_ROOT) throw new PathSyntaxError('has ".." after its start');
      up++;
      continue;
    } else if (text.take(".")) continue;
    else {
      const axis = text.take("@") ? "attribute" : "child";
      steps.push({ axis, test: parseNameTest(text.nameTest(), namespaces, axis === "attribute") });
      if (axis === "attribute") continue;
    }
    while (text.take("[")) steps.push({ axis: "self", predicate: parsePredicate(text, namespaces) });
  } while (slash());
  return finished({ up, isAnchored, steps, gives: "node" });
}

function finished(path: Path): Path {
  if (path.steps.at(-1) === ANY_DEPTH)
    throw new PathSyntaxError('needs a name, "*", an attribute or text() after "//"');
  return path;
}

/** The alternatives of a path. Throws `PathSyntaxError` when it is malformed. */
export function parsePath(source: string, namespaces: Namespaces): Path[] {
  // The fast path, for a plain name, which is what most fields have.
  if (isNCName(source)) {
    return [
      { up: 0, isAnchored: false, steps: [{ axis: "child", test: parseNameTest(source, namespaces) }], gives: "node" },
    ];
  }
  const text = new PathText(source);
  const paths: Path[] = [];
  do paths.push(parseOne(text, namespaces));
  while (text.take("|"));
  if (!text.isAtEnd) throw text.unexpected();
  return paths;
}
