<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="image/x-qci">
    <comment>qcodec image</comment>
    <magic priority="50">
      <match type="string" offset="0" value="\211QCI"/>
    </magic>
    <glob pattern="*.qci"/>
  </mime-type>
</mime-info>
