<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-riskworth">
    <comment>RiskWorth model</comment>
    <sub-class-of type="text/plain"/>
    <icon name="riskworth"/>
    <glob pattern="*.riskworth"/>
  </mime-type>
</mime-info>
