<?xml version="1.0" encoding="UTF-8"?>
<OpenSearchDescription xmlns="http://a9.com/-/spec/opensearch/1.1/">
  <ShortName>{{ settings.site_name[:16] }}</ShortName>
  <Description>{{ _("Search the catalogue") }}: {{ settings.site_name }}</Description>
  <InputEncoding>UTF-8</InputEncoding>
  <Url type="text/html" template="{{ base }}/search?q={searchTerms}&amp;page={startPage?}"/>
  <Url type="application/ld+json" template="{{ base }}/api/search?q={searchTerms}&amp;page={startPage?}"/>
</OpenSearchDescription>
