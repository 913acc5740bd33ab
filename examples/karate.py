"""Find the instructor's faction in Zachary's karate club, from the instructor alone."""

import networkx as nx

from losp_graphs import losp_community

G = nx.karate_club_graph()
community = losp_community(G, 0)
faction = {member for member, club in G.nodes(data="club") if club == "Mr. Hi"}

print("Community of member 0:", sorted(community))
print(f"{len(community & faction)} of these {len(community)} did side with member 0.")
