// What `checkBackend` tries. It leaves out where DOMs may differ: internal subsets, `<a></a>` and white space outside the root.

export const DOCUMENTS: readonly string[] = [
  "<r/>",
  '<?xml version="1.0"?><r><a>one</a><b/><a><c>12</c>two</a></r>',
  '<r k="1" empty="" Z=" a  b " a="&lt;&amp;&quot;&#10;&#9;"><Mixed.Case-é k="2"/></r>',
  '<r xmlns="urn:d" xmlns:p="urn:p" p:k="1" k="2"><p:a><b xmlns=""/><p:c xmlns:p="urn:q" p:k="3"/></p:a><a/></r>',
  '<r xml:lang="en">\n  <a xml:space="preserve"> <b xml:lang="de"> x </b></a>\n\t<c> </c>\n</r>',
  "<!--before--><?first a b?><r>one<!-- c --><![CDATA[<two> &amp;]]>three<?empty?></r><!--after-->",
  "<r><a>&lt;&gt;&amp;&apos;&quot; &#65;&#x1F600;😀\u00A0</a><b>x\r\ny\rz&#13;</b></r>",
  "<!DOCTYPE r><r><a>AQID</a></r>",
  `<r>${"<a>".repeat(300)}${"0123456789".repeat(20_000)}${"</a>".repeat(300)}${'<b k="1"/>'.repeat(500)}</r>`,
];

export const MALFORMED: readonly string[] = ["<r><a>", "<r><a></b></r>", "<r/><r/>", '<r k="1" k="2"/>', "<p:r/>"];

/** A member of the reader, and its arguments. */
export type Call = readonly [name: string, ...values: unknown[]];

/** Each is made on every node. */
export const CALLS: readonly Call[] = [
  ["skip"],
  ["moveToContent"],
  ["readInnerXml"],
  ["readOuterXml"],
  ["readContentAsString"],
  ["readElementContentAsString"],
  ["readElementContentAsInt"],
  ["readStartElement"],
  ["readEndElement"],
  ["readToFollowing", "a"],
  ["readToDescendant", "c"],
  ["readToNextSibling", "a"],
  ["getAttribute", "k"],
  ["getAttribute", "k", "urn:p"],
  ["getAttribute", "absent"],
  ["moveToAttribute", "k"],
  ["lookupNamespace", "p"],
  ["lookupPrefix", "urn:p"],
];
