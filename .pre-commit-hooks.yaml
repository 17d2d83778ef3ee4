- id: xscs-fmt
  name: xscs fmt
  description: Format schemas in the XML Schema Compact Syntax.
  entry: xscs fmt
  language: rust
  files: (?i)\.xscs$
- id: xscs-check
  name: xscs check
  description: Report errors in XSCS and XSD schemas.
  entry: xscs check --quiet
  language: rust
  files: (?i)\.(xscs|xsd)$
