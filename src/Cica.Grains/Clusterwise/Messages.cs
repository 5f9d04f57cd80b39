using Cica.Methods.Clusterwise;

namespace Cica.Grains;

/// <summary>Asks a cluster grain for its subspace.</summary>
internal sealed record SolveRequest(Problem Problem, ClusterQuery Cluster);

/// <summary>Asks a cluster grain what it captures of every subject, at these numbers of components.</summary>
internal sealed record ScoreRequest(Problem Problem, ClusterQuery Cluster, int[] Components);

/// <summary>Asks a cluster grain to solve it again after each of some changes.</summary>
internal sealed record ChangesRequest(Problem Problem, ClusterQuery Cluster, Change[] Changes);

/// <summary>Asks a cluster grain for its networks.</summary>
internal sealed record FinishRequest(Problem Problem, MemberSet Members, int[] Components, Rotation Rotation);

/// <summary>Asks a subject grain about a whole wave. Slices on one silo know by its id that they were asked the same.</summary>
internal sealed record WaveRequest(Problem Problem, long Id, IReadOnlyList<ClusterQuery> Queries);

/// <summary>Asks a silo for its subjects' share of a product on the streaming route.</summary>
internal sealed record ProductRequest(Problem Problem, PartialProduct Product);
