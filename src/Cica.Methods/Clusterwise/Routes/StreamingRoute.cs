using System.Numerics;
using Cica.Numerics;

namespace Cica.Methods.Clusterwise;

/// <summary>Some subjects' part of a cluster's product: the sum over them of C (C' block).</summary>
/// <param name="Members">The subjects.</param>
/// <param name="Block">Variables x K.</param>
/// <param name="Final">Whether it must be done in double precision.</param>
internal sealed record PartialProduct(MemberSet Members, Matrix Block, bool Final);

/// <summary>Keeps nothing but the samples, which may lie on disk. Every product is a pass over the members.</summary>
internal sealed class StreamingRoute(StudyData study, Problem problem) : SubspaceRoute(study, problem)
{
    /// <summary>Gives a solver the sum of the parts of its product, and tells whether it is done.</summary>
    public static bool Advance(LeadingEigenSolver solver, IReadOnlyList<Matrix> parts)
    {
        (parts is [var only] ? only : Dense.Sum(parts)).View.CopyTo(solver.Product);
        solver.Advance();
        return solver.IsDone;
    }

    /// <summary>
    /// The first step for a cluster that differs from <paramref name="parent"/> by one subject. It needs no pass over the
    /// others: the block B lies in the span of the parent's pairs (l, W), so their part is W diag(l) W'B.
    /// </summary>
    public static bool AdvanceFrom(Subspace parent, MemberSet members, LeadingEigenSolver solver, Matrix ofSubject)
    {
        var overlap = Dense.Multiply(solver.Block.T, parent.Vectors);
        overlap.ScaleColumns(parent.Values);
        ofSubject.Scale(members.Count - parent.Members.Count);
        Gemm.Add(1.0, parent.Vectors.View, overlap.T, ofSubject.View);
        return Advance(solver, [ofSubject]);
    }

    /// <summary>Makes many clusters' products in one pass, so that each subject is read once for all of them.</summary>
    public Matrix[] Multiply(IReadOnlyList<PartialProduct> requests)
    {
        // A request's precision must not depend on which others happened to arrive with it.
        var products = new Matrix[requests.Count];
        foreach (var group in requests.Index().GroupBy(request => Problem.SinglePrecision && !request.Item.Final))
        {
            PartialProduct[] alike = [.. group.Select(request => request.Item)];
            foreach (var (request, product) in group.Zip(group.Key ? Pass<float>(alike) : Pass<double>(alike)))
            {
                products[request.Index] = product;
            }
        }

        return products;
    }

    protected override ClusterProduct ProductOf(MemberSet members, bool final) =>
        (block, product) => Multiply([new PartialProduct(members, block.ToMatrix(), final)])[0].View.CopyTo(product);

    protected override Matrix CapturedIn(Slice slice, Wave wave) =>
        Problem.SinglePrecision ? CapturedIn<float>(slice, wave) : CapturedIn<double>(slice, wave);

    protected override Matrix? FirstGuess(ClusterQuery query)
    {
        if (Problem.Explored is not { Repeatable: true, Route: not Route.Streaming } explored)
        {
            return null;
        }

        var reduced = Of(Study, explored);
        var subspace = reduced.RecallOrSolve(query);
        return reduced.Directions(subspace, Math.Min(GuessWidth(query), subspace.Values.Length));
    }

    protected override Eigenpairs OwnPairs(int subject)
    {
        var own = Subject(subject);
        var pairs = LeadingOwnPairs(own.OwnProducts());
        if (own.Times <= own.Variables)
        {
            return pairs;
        }

        // These are maps, and a map's time course is C'u / sqrt(d).
        int rank = pairs.Rank();
        var courses = ToMatrix(own.Project<double>([pairs.Vectors])[0]);
        courses.ScaleColumns([.. pairs.Values.Select((value, k) => k < rank ? 1 / Math.Sqrt(value) : 0)]);
        return pairs with { Vectors = courses };
    }

    protected override void EstimateWorths(Slice slice, WorthEstimator[] estimators)
    {
        if (Problem.SinglePrecision)
        {
            EstimateWorths<float>(slice, estimators);
        }
        else
        {
            EstimateWorths<double>(slice, estimators);
        }
    }

    private void EstimateWorths<T>(Slice slice, WorthEstimator[] estimators)
        where T : unmanaged, INumberBase<T>
    {
        MatrixView<T>[] bases = [.. estimators.Select(WorthWeights<T>)];
        foreach (var run in OwnComponents<T>.Runs(slice))
        {
            var scores = Compute.Map(run.Count, index => Subject(run.First + index).Project(bases));
            foreach (var (r, estimator) in estimators.Index())
            {
                EstimateFromScores(run, estimator, Array.ConvertAll(scores, own => own[r]));
            }
        }
    }

    private Matrix CapturedIn<T>(Slice slice, Wave wave)
        where T : unmanaged, INumberBase<T>
    {
        var captured = new Matrix(wave.Components.Length, slice.Count);
        MatrixView<T>[] bases = [.. wave.Subspaces.Select(Weights<T>)];
        Compute.For(slice.Count, column =>
        {
            foreach (var (index, scores) in Subject(slice.First + column).Project(bases).Index())
            {
                Record(scores, wave, index, captured, column);
            }
        });
        return captured;
    }

    /// <summary>
    /// A slice at a time, so that its second reading comes from the cache. Threads share the subjects in the first and
    /// the variables in the second, so each sum has one order.
    /// </summary>
    private Matrix[] Pass<T>(PartialProduct[] requests)
        where T : unmanaged, INumberBase<T>
    {
        MatrixView<T>[] blocks = [.. requests.Select(request => Precision.Copy<T>(request.Block))];
        Matrix[] sums = [.. blocks.Select(block => new Matrix(block.Rows, block.Columns))];
        foreach (var slice in Shape.Slices)
        {
            int[] wanted =
            [
                .. slice.Subjects.Where(subject => requests.Any(request => request.Members.Contains(subject))),
            ];
            var members = Compute.Map(wanted.Length, index => Project(wanted[index], requests, blocks));
            int panels = members.Length == 0 ? 0 : members[0].Subject.Panels;
            Compute.For(panels, panel => AddPanel(members, panel, sums));
        }

        return sums;
    }

    private Projected<T> Project<T>(int subject, PartialProduct[] requests, MatrixView<T>[] blocks)
        where T : unmanaged, INumberBase<T>
    {
        int[] wanted = [.. Enumerable.Range(0, requests.Length).Where(k => requests[k].Members.Contains(subject))];
        return new Projected<T>(
            Subject(subject),
            wanted,
            Subject(subject).Project<T>([.. wanted.Select(k => blocks[k])])
        );
    }

    /// <summary>
    /// Each subject's part is added in double precision. Sums of single-precision numbers are exact there, all but
    /// always, so it does not matter how the subjects are shared among the silos.
    /// </summary>
    private static void AddPanel<T>(Projected<T>[] members, int panel, Matrix[] sums)
        where T : unmanaged, INumberBase<T>
    {
        foreach (var (subject, requests, scores) in members)
        {
            var (first, count) = subject.Panel(panel);
            using var samples = CenteredSamples.RentPanel<T>(subject.Times);
            subject.Read(panel, samples.View.ColumnRange(0, count));
            foreach (var (request, own) in requests.Zip(scores))
            {
                using var part = new PooledMatrix<T>(count, own.Columns);
                Gemm.Multiply(samples.View.ColumnRange(0, count).T, own, part.View);
                Precision.Add<T>(part.Values, sums[request].Values.AsSpan(first * own.Columns));
            }
        }
    }

    /// <summary>A subject, the requests that it is a member of, and its scores C' block for each of them.</summary>
    private sealed record Projected<T>(PreparedSubject Subject, int[] Requests, MatrixView<T>[] Scores)
        where T : unmanaged;
}
