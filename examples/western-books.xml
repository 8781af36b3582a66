<?xml version="1.0" encoding="UTF-8"?>
<records xmlns:dc="http://purl.org/dc/elements/1.0/"
         xmlns:dcterms="http://purl.org/dc/terms/"
         xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance">
  <dublincore>
    <dc:title xml:lang="en">On the Origin of Species</dc:title>
    <dcterms:alternative xml:lang="zh">物种起源</dcterms:alternative>
    <dc:creator role="aut">Darwin, Charles, 1809-1882</dc:creator>
    <dc:subject xsi:type="LCSH">Natural selection</dc:subject>
    <dc:subject xsi:type="CLC">Q111.2</dc:subject>
    <dc:publisher>John Murray</dc:publisher>
    <dc:date>1859-11-24</dc:date>
    <dc:type>西文图书</dc:type>
    <dc:format>application/pdf</dc:format>
    <dc:language>eng</dc:language>
    <dc:identifier xsi:type="bookID">99000029</dc:identifier>
  </dublincore>
  <dublincore>
    <dc:title xml:lang="en">Peasant Life in China</dc:title>
    <dcterms:alternative xml:lang="zh">江村经济</dcterms:alternative>
    <dc:creator role="aut">Fei, Hsiao-tung, 1910-2005</dc:creator>
    <dc:subject xsi:type="LCSH">China--Rural conditions</dc:subject>
    <dc:subject xsi:type="CLC">C912.82</dc:subject>
    <dc:publisher>George Routledge and Sons</dc:publisher>
    <dc:date>1939</dc:date>
    <dc:type>西文图书</dc:type>
    <dc:format>application/pdf</dc:format>
    <dc:language>eng</dc:language>
    <dc:identifier xsi:type="bookID">99000030</dc:identifier>
  </dublincore>
</records>
