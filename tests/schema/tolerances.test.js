import { describe, expect, it } from "vitest";
import { compileSchema, validate } from "xml-node-reader/schema";
import { xsd } from "../support/xsd.js";

const root = (content) => xsd(`<element name="r"><complexType>${content}</complexType></element>`);

describe("loosePatterns", () => {
  const patterned = (pattern) =>
    xsd(
      `<element name="r"><simpleType><restriction base="string"><pattern value="${pattern}"/></restriction></simpleType></element>`,
    );
  const takes = (schema, text) => validate(`<r>${text}</r>`, schema).length === 0;

  it.each([
    ["\\d+\\/\\d+", "1/2", "1\\/2"],
    ["\\$\\d+", "$5", "5"],
    ["[\\w-.]+", "a-b.c", "a/b"],
    ["[a-z0-9-_]+", "a-_9", "A"],
    ["(?:ab)+?c??", "abab", "ab?"],
    ["a{,2}\\u0041\\x42]", "a{,2}AB]", "aaAB]"],
    ["(^a$)|(?:^b$)", "b", "^b$"],
    ["[]a-]+", "]-", "b"],
  ])("reads %s", (pattern, good, bad) => {
    expect(() => compileSchema(patterned(pattern))).toThrow('add "loosePatterns"');
    const schema = compileSchema(patterned(pattern), { tolerate: ["loosePatterns"] });
    expect([takes(schema, good), takes(schema, bad)]).toEqual([true, false]);
  });

  it("is named where anchors make a value fail", () => {
    expect(validate("<r>a</r>", compileSchema(patterned("^a$")))[0].advice).toMatch('add "loosePatterns"');
    expect(takes(compileSchema(patterned("^a$"), { tolerate: ["loosePatterns"] }), "a")).toBe(true);
  });

  it.each([
    ["(^\\d{5}$)?", ["12345", ""], ["12345$", "^12345$"]],
    ["(^a|b)+", ["a", "abb"], ["ba", "^a"]],
    ["(a$|b)c?", ["a", "bc"], ["ac", "a$c"]],
    ["a^b", [], ["ab", "a^b"]],
  ])("reads the anchors in %s wherever they stand", (pattern, good, bad) => {
    const schema = compileSchema(patterned(pattern), { tolerate: ["loosePatterns"] });
    expect([...good, ...bad].filter((text) => takes(schema, text))).toEqual(good);
  });

  it.each(["(?=a)a", "(a)\\1", "a\\b", "[b-a]"])("is not named for %s, which it cannot read", (pattern) => {
    for (const tolerate of [[], ["loosePatterns"]])
      expect(() => compileSchema(patterned(pattern), { tolerate })).toThrow(/^(?!.*loosePatterns)The pattern/);
  });

  it("is not needed for the blocks of later Unicode versions", () => {
    const schema = compileSchema(patterned("\\p{IsCyrillicSupplement}\\p{IsEmoticons}"));
    expect([takes(schema, "Ԁ😀"), takes(schema, "Я😀")]).toEqual([true, false]);
  });
});

describe("ambiguousContent", () => {
  const A = (occurs) => `<element name="a" type="int" minOccurs="0" maxOccurs="${occurs}"/>`;
  const ANY = '<any processContents="skip" minOccurs="0"/>';

  it.each([
    [A(1) + ANY, "<a>x</a>", 1],
    [A(1) + ANY, "<a>1</a><a>x</a>", 0],
    [ANY + A(1), "<a>x</a>", 1],
    [ANY + A(2), "<a>1</a><a>x</a>", 1],
    [A(2) + ANY, "<a>1</a><a>2</a><a>x</a>", 0],
    [A(2) + ANY, "<a>1</a><a>2</a><a>3</a><a>4</a>", 1],
    [`${A(1)}<element name="b" minOccurs="0"/>${A(1)}`, "<a>1</a><b/><a>1</a>", 0],
  ])("reads %s with %s", (particles, children, errors) => {
    const source = root(`<sequence>${particles}</sequence>`);
    expect(() => compileSchema(source)).toThrow('add "ambiguousContent"');
    expect(validate(`<r>${children}</r>`, compileSchema(source, { tolerate: ["ambiguousContent"] }))).toHaveLength(
      errors,
    );
  });
});

describe("unknownNamespaces", () => {
  const tolerate = ["unknownNamespaces"];
  const N = '<element name="n" type="int"/>';
  const errorsIn = (particles, rest, settings) =>
    validate(`<r xmlns:u="urn:u"${rest}</r>`, compileSchema(root(`<sequence>${particles}</sequence>`)), settings);

  it.each([
    [N, ' u:a="1"><n>1</n>'],
    [N, "><u:x><n>x</n></u:x><n>1</n><u:y/>"],
    [N, "><n>1<u:x>text</u:x>2</n>"],
    [`${N}<any namespace="##other"/>`, "><n>1</n><u:x/>"],
    [
      `${N.replace("/>", ' minOccurs="0"/>')}<any namespace="##other" minOccurs="0" processContents="lax"/>`,
      "><u:x/><n>1</n>",
    ],
  ])("passes %s with %s", (particles, rest) => {
    const errors = errorsIn(particles, rest);
    expect(
      errors.some(({ advice }) => advice.includes('add "unknownNamespaces"')) || errors[0].path.endsWith("/n"),
    ).toBe(true);
    expect(errorsIn(particles, rest, { tolerate })).toEqual([]);
  });

  it.each([' a="1"><n>1</n>', "><n>1</n><x/>", "><u:n>1</u:n>", "><n>1<u:x/>x</n>"])("still refuses %s", (rest) => {
    expect(errorsIn(N, rest, { tolerate })).toHaveLength(1);
  });

  it("does not pass a root", () => {
    expect(validate('<r xmlns="urn:u"/>', compileSchema(root("")), { tolerate })).toMatchObject([{ advice: "" }]);
  });
});
