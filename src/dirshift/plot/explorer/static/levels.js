// The clusters at one level of the hierarchy. Their labels are those of `AdaptiveMeanShift.cut`.

const LOG_SHARE_DECIMALS = 9;

/** Return `groups`, heaviest first, and `labelOf` each of the finest clusters. A group's `leader` is its heaviest. */
export function levelOf(clusters, count) {
  const { table, merges } = clusters;
  const leaderOf = table.map((_, cluster) => cluster);
  const find = (cluster) => {
    let leader = cluster;
    while (leaderOf[leader] !== leader) leader = leaderOf[leader];
    return leader;
  };
  for (const sides of merges?.slice(0, table.length - count) ?? []) {
    const leaders = sides.map(find);
    leaderOf[Math.max(...leaders)] = Math.min(...leaders);
  }

  const byLeader = new Map();
  table.forEach((row, cluster) => {
    const leader = find(cluster);
    if (leader === cluster) byLeader.set(leader, { leader, members: [], size: 0, share: 0 });
    const group = byLeader.get(leader);
    group.members.push(cluster);
    group.size += row.size;
    group.share += row.share ?? 0;
  });
  const groups = [...byLeader.values()];
  const isFinest = count === table.length;
  const weight = (group) => Math.round(Math.log(group.share) * 10 ** LOG_SHARE_DECIMALS);
  if (!isFinest) groups.sort((a, b) => weight(b) - weight(a) || a.leader - b.leader);

  const labelOf = new Int32Array(table.length);
  groups.forEach((group, label) => {
    group.label = label;
    for (const cluster of group.members) labelOf[cluster] = label;
  });
  if (isFinest) for (const group of groups) group.colour = clusters.colours[group.leader];
  else colourGroups(groups, labelOf, clusters);
  return { groups, labelOf };
}

/** A group keeps its leader's colour, unless another colour has fewer clashes with its neighbours. */
function colourGroups(groups, labelOf, { palette, colours, touching }) {
  const choices = palette.slice(0, -1);
  const neighbours = groups.map(() => new Set(groups.length <= choices.length ? groups : []));
  for (const [one, other] of touching) neighbours[labelOf[one]].add(groups[labelOf[other]]);
  for (const group of groups) {
    const clashes = (colour) => [...neighbours[group.label]].filter((other) => other.colour === colour).length;
    group.colour = choices.reduce((a, b) => (clashes(b) < clashes(a) ? b : a), colours[group.leader]);
  }
}
