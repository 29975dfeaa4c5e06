/** The attributes of the `xml:` namespace, for a schema that has no document of its own for them. */
export const XML_NAMESPACE_SCHEMA = `
<schema xmlns="http://www.w3.org/2001/XMLSchema" targetNamespace="http://www.w3.org/XML/1998/namespace">
  <attribute name="base" type="anyURI"/>
  <attribute name="id" type="ID"/>
  <attribute name="lang">
    <simpleType>
      <union memberTypes="language"><simpleType><restriction base="string"><length value="0"/></restriction></simpleType></union>
    </simpleType>
  </attribute>
  <attribute name="space">
    <simpleType><restriction base="NCName"><enumeration value="default"/><enumeration value="preserve"/></restriction></simpleType>
  </attribute>
  <attributeGroup name="specialAttrs">
    <attribute ref="xml:base"/><attribute ref="xml:id"/><attribute ref="xml:lang"/><attribute ref="xml:space"/>
  </attributeGroup>
</schema>`;

/** The element `xs:schema`, with any content, for a schema that refers to it and has no document for it. */
export const SCHEMA_ELEMENT = `
<schema xmlns="http://www.w3.org/2001/XMLSchema" targetNamespace="http://www.w3.org/2001/XMLSchema">
  <element name="schema">
    <complexType>
      <sequence><any processContents="skip" minOccurs="0" maxOccurs="unbounded"/></sequence>
      <anyAttribute processContents="skip"/>
    </complexType>
  </element>
</schema>`;
