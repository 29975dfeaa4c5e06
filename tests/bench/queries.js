// Everyday queries, by the name of the file that they are for. "catalogue" is generated.
export const NAMESPACES = {
  c: "urn:c",
  g: "http://www.gtk.org/introspection/core/1.0",
  m: "http://www.freedesktop.org/standards/shared-mime-info",
};

export const QUERIES = {
  catalogue: [
    "count(//c:tag)",
    "//c:entry[@kind='map']/c:title",
    "//c:title | //c:summary",
    "//c:entry/c:tag[last()]/@name",
  ],
  "kanjidic2.xml": [
    "count(//reading)",
    "//grade | //jlpt",
    "/kanjidic2/character[misc/grade = 1]/literal",
    "//reading[@r_type='ja_on']",
    "sum(//stroke_count)",
    "string(/kanjidic2/character[last()]/literal)",
  ],
  "gl.xml": ["//command[proto/name='glClear']/param", "count(//enum/@value)", "//param[last()]/name/text()"],
  "Gio-2.0.gir": ["//g:class[@name='Application']//g:parameter", "count(//*)", "//g:doc[contains(., 'thread')]/.."],
  "freedesktop.org.xml": ["//m:mime-type[starts-with(@type, 'image/')]/m:glob/@pattern", "//m:comment[not(@xml:lang)]"],
  "iso_639-3.xml": ["string(//iso_639_3_entry[@id='ces']/@name)", "count(/*/*[@scope='I' and @type='L'])"],
  "cs.xml": [
    "/ldml/dates/calendars/calendar[@type='gregorian']//month",
    "count(//text())",
    "count(//@*)",
    "count(//*[not(*)])",
  ],
};
