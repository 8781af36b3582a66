<?xml version="1.0" encoding="UTF-8"?>
<dublincore xmlns:dc="http://purl.org/dc/elements/1.0/"
            xmlns:dcterms="http://purl.org/dc/terms/"
            xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance">
  <dc:title>魯迅全集. 第一卷</dc:title>
  <dc:creator role="著">魯迅</dc:creator>
  <dc:contributor role="編">魯迅先生紀念委員會</dc:contributor>
  <dc:subject xsi:type="CLC">I210.1</dc:subject>
  <dc:publisher>魯迅全集出版社</dc:publisher>
  <dc:date>民國二十七年[1938]</dc:date>
  <dc:format>Image/Djvu(.djvu)</dc:format>
  <dc:type>民国图书</dc:type>
  <dc:language>chi</dc:language>
  <dcterms:abstract>二十卷本全集的第一卷，收雜文、小說和散文詩三種。</dcterms:abstract>
  <dcterms:ispartof>魯迅全集</dcterms:ispartof>
  <dcterms:haspart>墳</dcterms:haspart>
  <dcterms:haspart xsi:type="bookID">99000012</dcterms:haspart>
  <dcterms:haspart>野草</dcterms:haspart>
  <marc xsi:type="cnmarc">cnmarc.iso</marc>
</dublincore>
