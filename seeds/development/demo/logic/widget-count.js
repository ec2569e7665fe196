// One logic serves several widgets: each says in its options what to count.
const { model, conditions } = widget.options.count;
return { value: await application.records.count(model, conditions) };
