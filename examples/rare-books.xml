<?xml version="1.0" encoding="UTF-8"?>
<records xmlns:dc="http://purl.org/dc/elements/1.0/"
         xmlns:dcterms="http://purl.org/dc/terms/"
         xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance">
  <dublincore>
    <dc:title>史記</dc:title>
    <dc:creator>(漢)司馬遷撰</dc:creator>
    <dc:contributor>(南朝宋)裴駰集解</dc:contributor>
    <dc:contributor>(唐)司馬貞索隱</dc:contributor>
    <dc:contributor>(唐)張守節正義</dc:contributor>
    <dc:subject xsi:type="SKC">史部 正史類</dc:subject>
    <dc:description>一百三十卷。紀傳體通史，起黃帝，迄漢武帝。此本將三家注合刻於正文之下。</dc:description>
    <dc:publisher>黃善夫家塾</dc:publisher>
    <dc:date>宋慶元間[1195-1200]</dc:date>
    <edition>刻本</edition>
    <dc:type>古籍</dc:type>
    <dc:format>Image/Djvu(.djvu)</dc:format>
    <dc:language>chi</dc:language>
    <dc:identifier xsi:type="bookID">99000001</dc:identifier>
  </dublincore>
  <dublincore>
    <dc:title>資治通鑑</dc:title>
    <dc:creator>(宋)司馬光撰</dc:creator>
    <dc:contributor>(元)胡三省音注</dc:contributor>
    <dc:subject xsi:type="SKC">史部 編年類</dc:subject>
    <dc:description>二百九十四卷。編年記事，自戰國至五代。</dc:description>
    <dc:publisher>胡克家</dc:publisher>
    <dc:date>清嘉慶二十一年[1816]</dc:date>
    <edition>刻本</edition>
    <dc:type>古籍</dc:type>
    <dc:format>Image/Djvu(.djvu)</dc:format>
    <dc:language>chi</dc:language>
    <dc:identifier xsi:type="bookID">99000002</dc:identifier>
  </dublincore>
  <dublincore>
    <dc:title>新唐書</dc:title>
    <dc:creator>(宋)歐陽修,宋祁撰</dc:creator>
    <dc:subject xsi:type="SKC">史部 正史類</dc:subject>
    <dc:description>二百二十五卷。北宋官修的唐代史。</dc:description>
    <dc:publisher>武英殿</dc:publisher>
    <dc:date>清乾隆四年[1739]</dc:date>
    <edition>刻本</edition>
    <dc:type>古籍</dc:type>
    <dc:format>Image/Djvu(.djvu)</dc:format>
    <dc:language>chi</dc:language>
    <dc:identifier xsi:type="bookID">99000003</dc:identifier>
  </dublincore>
  <dublincore>
    <dc:title>歐陽文忠公集</dc:title>
    <dc:creator>(宋)歐陽修撰</dc:creator>
    <dc:contributor>(宋)周必大編</dc:contributor>
    <dc:subject xsi:type="SKC">集部 別集類 宋</dc:subject>
    <dc:description>一百五十三卷。歐陽修詩文的全集。</dc:description>
    <dc:publisher>周必大</dc:publisher>
    <dc:date>宋慶元二年[1196]</dc:date>
    <edition>刻本</edition>
    <dc:type>古籍</dc:type>
    <dc:format>Image/Djvu(.djvu)</dc:format>
    <dc:language>chi</dc:language>
    <dc:identifier xsi:type="bookID">99000004</dc:identifier>
  </dublincore>
  <dublincore>
    <dc:title>本草綱目</dc:title>
    <dc:creator>(明)李時珍撰</dc:creator>
    <dc:subject xsi:type="SKC">子部 醫家類 本草</dc:subject>
    <dc:description>五十二卷。分十六部，載藥一千八百餘種。此本世稱金陵本。</dc:description>
    <dc:publisher>胡承龍</dc:publisher>
    <dc:date>明萬曆二十四年[1596]</dc:date>
    <edition>刻本</edition>
    <dc:type>古籍</dc:type>
    <dc:format>Image/Djvu(.djvu)</dc:format>
    <dc:language>chi</dc:language>
    <dc:identifier xsi:type="bookID">99000005</dc:identifier>
  </dublincore>
  <dublincore>
    <dc:title>天工開物</dc:title>
    <dc:creator>(明)宋應星撰</dc:creator>
    <dc:subject xsi:type="SKC">史部 政書類 考工</dc:subject>
    <dc:description>三卷。記農業與手工業的技術，附有插圖。</dc:description>
    <dc:publisher>涂紹煃</dc:publisher>
    <dc:date>明崇禎十年[1637]</dc:date>
    <edition>刻本</edition>
    <dc:type>古籍</dc:type>
    <dc:format>Image/Djvu(.djvu)</dc:format>
    <dc:language>chi</dc:language>
    <dc:identifier xsi:type="bookID">99000006</dc:identifier>
  </dublincore>
  <dublincore>
    <dc:title>夢溪筆談</dc:title>
    <dc:creator>(宋)沈括撰</dc:creator>
    <dc:subject xsi:type="SKC">子部 雜家類</dc:subject>
    <dc:description>二十六卷。筆記，其中記有畢昇的活字印刷術。</dc:description>
    <dc:publisher>東山書院</dc:publisher>
    <dc:date>元大德九年[1305]</dc:date>
    <edition>刻本</edition>
    <dc:type>古籍</dc:type>
    <dc:format>Image/Djvu(.djvu)</dc:format>
    <dc:language>chi</dc:language>
    <dc:identifier xsi:type="bookID">99000007</dc:identifier>
  </dublincore>
  <dublincore>
    <dc:title>文選</dc:title>
    <dc:creator>(梁)蕭統輯</dc:creator>
    <dc:contributor>(唐)李善注</dc:contributor>
    <dc:subject xsi:type="SKC">集部 總集類</dc:subject>
    <dc:description>六十卷。按文體選錄先秦至梁的詩文。</dc:description>
    <dc:publisher>池陽郡齋</dc:publisher>
    <dc:date>宋淳熙八年[1181]</dc:date>
    <edition>刻本</edition>
    <dc:type>古籍</dc:type>
    <dc:format>Image/Djvu(.djvu)</dc:format>
    <dc:language>chi</dc:language>
    <dc:identifier xsi:type="bookID">99000008</dc:identifier>
  </dublincore>
  <dublincore>
    <dc:title>說文解字</dc:title>
    <dc:creator>(漢)許慎撰</dc:creator>
    <dc:contributor>(宋)徐鉉校訂</dc:contributor>
    <dc:subject xsi:type="SKC">經部 小學類</dc:subject>
    <dc:description>十五卷。以五百四十部首統攝九千餘字。此本一篆一行。</dc:description>
    <dc:publisher>陳昌治</dc:publisher>
    <dc:date>清同治十二年[1873]</dc:date>
    <edition>刻本</edition>
    <dc:type>古籍</dc:type>
    <dc:format>Image/Djvu(.djvu)</dc:format>
    <dc:language>chi</dc:language>
    <dc:identifier xsi:type="bookID">99000009</dc:identifier>
  </dublincore>
  <dublincore>
    <dc:title>紅樓夢</dc:title>
    <dc:creator>(清)曹雪芹撰</dc:creator>
    <dc:contributor>(清)程偉元,高鶚整理</dc:contributor>
    <dc:subject xsi:type="SKC">集部 小說類</dc:subject>
    <dc:description>一百二十回。此本世稱程甲本。</dc:description>
    <dc:publisher>萃文書屋</dc:publisher>
    <dc:date>清乾隆五十六年[1791]</dc:date>
    <edition>木活字本</edition>
    <dc:type>古籍</dc:type>
    <dc:format>Image/Djvu(.djvu)</dc:format>
    <dc:language>chi</dc:language>
    <dc:identifier xsi:type="bookID">99000010</dc:identifier>
  </dublincore>
  <dublincore>
    <dc:title>四書章句集注</dc:title>
    <dc:creator role="撰">(宋)朱熹</dc:creator>
    <dc:subject xsi:type="SKC">經部 四書類</dc:subject>
    <dc:publisher>臺灣商務印書館</dc:publisher>
    <dc:date>1986</dc:date>
    <dcterms:ispartof>文淵閣四庫全書</dcterms:ispartof>
    <dcterms:ispartof>經部</dcterms:ispartof>
    <dcterms:ispartof>四書類</dcterms:ispartof>
    <dcterms:haspart>大學章句</dcterms:haspart>
    <dcterms:haspart>論語集注</dcterms:haspart>
    <dcterms:haspart>孟子集注</dcterms:haspart>
    <dcterms:haspart>中庸章句</dcterms:haspart>
    <edition>影印版</edition>
    <dc:type>影印古籍</dc:type>
    <dc:format>Image/Djvu(.djvu)</dc:format>
    <dc:language>chi</dc:language>
    <dc:identifier xsi:type="bookID">99000011</dc:identifier>
  </dublincore>
</records>
