EMBED += host/report/report.css host/report/report.js
