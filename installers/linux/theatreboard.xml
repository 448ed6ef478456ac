<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-theatreboard">
    <comment>Theatreboard project</comment>
    <glob pattern="*.theatreboard"/>
  </mime-type>
</mime-info>
