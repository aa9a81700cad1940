// The domain as diagrams, drawn from its IR.

const COLUMNS = [['Commands', 'blue'], ['Aggregate', 'violet'], ['Events', 'amber'], ['Handlers', 'grey'], ['Projections', 'green']];
let irOfDomain;

async function domainModel() {
  irOfDomain ??= await read('domain');
  return irOfDomain;
}

/** Returns a cluster's elements in their columns, and the pairs of them that a message passes between. */
function flowOf(ir, cluster) {
  const groups = [...Object.values(ir.clusters), ...Object.values(ir.projections), ir.flows, ir.unattached ?? {}];
  const consumers = new Map(groups.flatMap(group => ['event_handlers', 'projectors', 'process_managers'].flatMap(kind => Object.entries(group[kind] ?? {}))));
  const [commands, events] = [Object.values(cluster.commands), Object.values(cluster.events)];
  const handlersOf = event => [...consumers.values()].filter(consumer => consumer.handlers[event.__type__]);
  const projectionsOf = handler => Object.values(ir.projections).filter(group => group.projectors[handler.fqn]).map(group => group.projection);
  const handlers = [...new Set(events.flatMap(handlersOf))];
  return {
    columns: [commands, [cluster.aggregate], events, handlers, [...new Set(handlers.flatMap(projectionsOf))]],
    links: [
      ...commands.map(command => [command, cluster.aggregate]),
      ...events.flatMap(event => [[cluster.aggregate, event], ...handlersOf(event).map(handler => [event, handler])]),
      ...handlers.flatMap(handler => projectionsOf(handler).map(projection => [handler, projection]))],
  };
}

function diagram({ columns, links }, label) {
  const [boxWidth, boxHeight, columnStep, rowStep, top] = [176, 26, 222, 34, 24];
  const rows = Math.max(...columns.map(column => column.length));
  const places = new Map(columns.flatMap((column, across) => column.map((element, down) =>
    [element, { x: 1 + across * columnStep, y: top + (down + (rows - column.length) / 2) * rowStep, tone: COLUMNS[across][1] }])));
  const curve = ([from, to]) => {
    const [x1, y1, x2, y2] = [from.x + boxWidth, from.y + boxHeight / 2, to.x, to.y + boxHeight / 2];
    return svg('path', { d: `M${x1} ${y1}C${(x1 + x2) / 2} ${y1} ${(x1 + x2) / 2} ${y2} ${x2} ${y2}` });
  };
  const details = element => [element.fqn, element.published && 'published', ...Object.keys(element.fields ?? {}).map(field => `· ${field}`)].filter(Boolean).join('\n');

  return h('div.scroll', {}, svg('svg', { class: 'diagram', viewBox: `0 0 ${4 * columnStep + boxWidth + 2} ${top + rows * rowStep}`, role: 'img', 'aria-label': label },
    COLUMNS.map(([title], across) => columns[across].length > 0 && svg('text', { x: across * columnStep + boxWidth / 2, y: 12, 'text-anchor': 'middle' }, title)),
    links.map(pair => curve(pair.map(element => places.get(element)))),
    [...places].map(([element, { x, y, tone }]) => svg('g', { class: tone },
      svg('title', {}, details(element)),
      svg('rect', { x, y, width: boxWidth, height: boxHeight, rx: 6 }),
      svg('text', { x: x + boxWidth / 2, y: y + 17, 'text-anchor': 'middle' }, element.name.length > 24 ? `${element.name.slice(0, 23)}…` : element.name)))));
}

async function domainView(page) {
  const ir = await domainModel();
  page.append(heading('Domain'), ...Object.values(ir.clusters).map(cluster => {
    const { name, options } = cluster.aggregate;
    const parts = [...Object.values(cluster.entities), ...Object.values(cluster.value_objects)].map(part => part.name);
    return h('section.card', {},
      h('div.row', {}, h('h2', {}, name), h('code.soft', {}, options.stream_category), options.is_event_sourced && badge('event-sourced', 'violet'),
        parts.length > 0 && h('span.soft', {}, `with ${parts.join(', ')}`)),
      diagram(flowOf(ir, cluster), `The flow of messages around ${name}`));
  }));
}
