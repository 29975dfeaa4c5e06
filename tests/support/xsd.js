/** A schema document with this content. The XML Schema namespace is the default one, and `t` is bound to `urn:t`. */
export const xsd = (content, attributes = "") =>
  `<schema xmlns="http://www.w3.org/2001/XMLSchema" xmlns:t="urn:t" ${attributes}>${content}</schema>`;

export const XSI = 'xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"';

/** A schema that uses most of the language, as its documents by location, and a document that is valid by it. */
export const WIDE = {
  main: xsd(
    `<import namespace="urn:u" schemaLocation="imported"/><redefine schemaLocation="redefined">
      <simpleType name="Code"><restriction base="t:Code"><pattern value="([A-Z]+ ?)*\\d{1,3}"/></restriction></simpleType>
    </redefine>
    <element name="r"><complexType><sequence>
      <element ref="t:head" minOccurs="2" maxOccurs="5"/>
      <group ref="t:values" maxOccurs="3"/>
      <element name="all"><complexType><all><element name="x" type="t:Code"/><element name="y" type="t:Few" minOccurs="0"/></all></complexType></element>
      <element name="prose"><complexType mixed="true"><choice minOccurs="0" maxOccurs="unbounded"><element name="b" type="string"/><any namespace="##other" processContents="lax"/></choice></complexType></element>
      <any namespace="urn:u"/>
    </sequence><attributeGroup ref="t:common"/><attribute name="first" type="IDREF"/><attribute name="wanted" type="int"/></complexType>
      <key name="k"><selector xpath="t:head|.//t:member"/><field xpath="@n"/></key>
      <keyref name="kr" refer="t:k"><selector xpath="."/><field xpath="@wanted"/></keyref>
    </element>
    <element name="head" type="t:Base" block="restriction"/>
    <element name="member" type="t:Wider" substitutionGroup="t:head"/>
    <complexType name="Base"><sequence><element name="when" type="dateTime" nillable="true"/></sequence><attribute name="n" type="int" use="required"/><attribute name="id" type="ID"/></complexType>
    <complexType name="Wider"><complexContent><extension base="t:Base"><sequence><element name="cost" type="t:Cost"/></sequence></extension></complexContent></complexType>
    <complexType name="Narrower"><complexContent><restriction base="t:Base"><sequence><element name="when" type="dateTime"/></sequence><attribute name="id" use="prohibited"/></restriction></complexContent></complexType>
    <complexType name="Cost"><simpleContent><extension base="t:Money"><attribute name="unit" type="token" default="EUR"/></extension></simpleContent></complexType>
    <simpleType name="Money"><restriction base="decimal"><totalDigits value="6"/><fractionDigits value="2"/><minInclusive value="0"/></restriction></simpleType>
    <simpleType name="Few"><restriction><simpleType><list itemType="int"/></simpleType><maxLength value="3"/></restriction></simpleType>
    <simpleType name="Size"><union memberTypes="unsignedByte boolean"><simpleType><restriction base="token"><enumeration value="large"/></restriction></simpleType></union></simpleType>
    <group name="values"><choice><element name="size" type="t:Size" default="7"/><element name="data" type="base64Binary"/><element name="kind" type="QName"/></choice></group>
    <attributeGroup name="common"><attribute name="version" type="double" fixed="1.0"/><anyAttribute namespace="##other" processContents="skip"/></attributeGroup>`,
    'targetNamespace="urn:t" elementFormDefault="qualified"',
  ),
  redefined: xsd(
    '<simpleType name="Code"><restriction base="string"><maxLength value="9"/></restriction></simpleType>',
  ),
  imported: xsd('<element name="wait" type="duration"/>', 'targetNamespace="urn:u"'),
  document: `<r xmlns="urn:t" xmlns:u="urn:u" ${XSI} first="a" wanted="2" u:note="x">
    <head n="1" id="a"><when>2024-03-08T15:00:00Z</when></head>
    <member n="2"><when xsi:nil="true"/><cost>19.95</cost></member>
    <head n="3" xsi:type="Wider"><when>2024-03-08T15:00:00+01:00</when><cost unit="GBP">0</cost></head>
    <size/><data>AQID</data><kind>u:wait</kind>
    <all><y>1 2 3</y><x>AB CD12</x></all>
    <prose>Some <b>bold</b> and <u:other k="v">foreign</u:other> text</prose>
    <u:wait>P1DT2H</u:wait>
  </r>`,
};

export const catalogOf = (entries, attributes = "") =>
  `<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog" ${attributes}>${entries}</catalog>`;
