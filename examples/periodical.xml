<?xml version="1.0" encoding="UTF-8"?>
<dublincore xmlns:dc="http://purl.org/dc/elements/1.0/"
            xmlns:dcterms="http://purl.org/dc/terms/"
            xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance">
  <dc:title>新青年</dc:title>
  <dc:title.alternative>青年雜誌</dc:title.alternative>
  <dc:title.alternative xml:lang="fr">La Jeunesse</dc:title.alternative>
  <dc:creator>陳獨秀(1879—1942)主編</dc:creator>
  <dc:subject>新文化運動</dc:subject>
  <dc:subject xsi:type="CLC">Z62</dc:subject>
  <dc:description>創刊時名《青年雜誌》，第二卷起改今名。</dc:description>
  <dc:description.accrualPeriodicity>月刊，後改季刊及不定期刊</dc:description.accrualPeriodicity>
  <dc:publisher>群益書社</dc:publisher>
  <dc:date>1915-1926</dc:date>
  <dc:coverage.spatial>中國</dc:coverage.spatial>
  <dc:type>期刊</dc:type>
  <dc:language>chi</dc:language>
  <dc:identifier xsi:type="bookID">99000028</dc:identifier>
  <dc:rights>示例记录，不对应任何扫描件。</dc:rights>
</dublincore>
