// What a program does with the installed package. Each host gives this the entry points in its own way.
module.exports = function use({ main, node, testing, schema, edit, Decimal, Document }) {
  const korean = Uint8Array.from('<?xml version="1.0" encoding="euc-kr"?><p>\x8c\x63</p>', (char) =>
    char.charCodeAt(0),
  );
  const document = main.loadDocument("<r><p>1.50</p></r>");
  const price = main.selectValue(document, "//p", "decimal");
  const file = node.openFile("a.xml");
  const types = schema.compileSchema(
    '<schema xmlns="http://www.w3.org/2001/XMLSchema"><element name="n" type="int"/></schema>',
  );
  const editor = edit.editDocument("<r k='1' />");
  editor.set("/r/@k", 2);
  let failure;
  try {
    main.createReader("<r>");
  } catch (error) {
    failure = error;
  }
  return [
    price.toFixed(2),
    testing.trace(file),
    testing.backends
      .map(({ open }) => open(korean).readElementString() + open("<p>é</p>").readElementString())
      .join(""),
    main.readObject(main.createReader("<r><n>&eacute;</n></r>", { entities: main.htmlEntities }), { n: "string" }).n,
    [
      document instanceof Document,
      editor.toString() === "<r k='2' />",
      file instanceof main.XmlReader,
      failure instanceof main.XmlError,
      schema.validate("<n>x</n>", types)[0] instanceof main.XmlValidationError,
      main.readObject(main.createReader("<n>7</n>", { schema: types })) === 7,
    ].every(Boolean),
    price instanceof Decimal ? "instance" : Decimal.isDecimal(price),
  ].join(" ");
};
module.exports.EXPECTED = "1.50 Element r (empty) 똠é똠é똠é é true instance";
