<?xml version="1.0" encoding="UTF-8"?>
<dublincore xmlns:dc="http://purl.org/dc/elements/1.0/"
            xmlns:dcterms="http://purl.org/dc/terms/"
            xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance">
  <dc:title xml:lang="en">The Development of the Logical Method in Ancient China</dc:title>
  <dc:title.alternative xml:lang="zh">先秦名學史</dc:title.alternative>
  <dc:creator>胡適</dc:creator>
  <dc:contributor role="ths">Dewey, John, 1859-1952</dc:contributor>
  <dc:subject xsi:type="CLC">B81-092</dc:subject>
  <dc:subject xsi:type="LCSH">Logic--China--History</dc:subject>
  <dc:description.abstract>A study of the methods of reasoning in the schools of Confucius, the Mohists and their rivals, up to the founding of the Qin.</dc:description.abstract>
  <dc:publisher>Oriental Book Company</dc:publisher>
  <dc:date>1922</dc:date>
  <dc:date.replied>1917-05-22</dc:date.replied>
  <dc:type>学位论文</dc:type>
  <dc:language>eng</dc:language>
  <dc:identifier xsi:type="bookID">99000027</dc:identifier>
  <dc:rights>示例记录，不对应任何扫描件。</dc:rights>
  <dc:degree.level>Doctor of Philosophy</dc:degree.level>
  <dc:degree.discipline>Philosophy</dc:degree.discipline>
  <dc:degree.grantor>Columbia University</dc:degree.grantor>
</dublincore>
