// The page of one answer, which holds its data.

const { network, answer } = JSON.parse(byId("data").textContent);
const panel = new Panel(new NetworkMap(byId("map"), network));
panel.show(answer);
panel.fitStops();
