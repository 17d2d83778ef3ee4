<?xml version="1.0" encoding="UTF-8"?>
<order xmlns="urn:example:orders" placed="2026-03-14">
  <shipTo country="NL">
    <name>Example Bakery</name>
    <street>1 Example Street</street>
  </shipTo>
  <item sku="417-KD">
    <description>Rye flour, 25 kg</description>
    <quantity>100</quantity>
    <price>21.50</price>
  </item>
  <item sku="93-BT">
    <description>Proofing basket</description>
    <quantity>12</quantity>
    <price>8.95</price>
  </item>
  <note>Deliver before noon.</note>
</order>
