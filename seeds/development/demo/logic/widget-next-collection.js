// The carrier comes on weekdays at 15:00 UTC.
const next = new Date();
next.setUTCHours(15, 0, 0, 0);
while (next < Date.now() || [0, 6].includes(next.getUTCDay())) next.setUTCDate(next.getUTCDate() + 1);
return { value: next.getTime() };
