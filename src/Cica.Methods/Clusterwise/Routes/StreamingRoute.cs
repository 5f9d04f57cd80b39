using System.Numerics;
using Cica.Numerics;

namespace Cica.Methods.Clusterwise;

/// <summary>Some subjects' share of a cluster's product: the sum over them of C (C' block).</summary>
/// <param name="Members">The subjects.</param>
/// <param name="Block">Variables x K.</param>
/// <param name="Final">Whether it must be done in double precision.</param>
internal sealed record PartialProduct(MemberSet Members, Matrix Block, bool Final);

/// <summary>Keeps nothing but the samples, which may lie on disk. Every product is a pass over the members.</summary>
internal sealed class StreamingRoute(StudyData study, Problem problem) : SubspaceRoute(study, problem)
{
    /// <summary>Gives a solver the sum of the shares of its product, and tells whether it is done.</summary>
    public static bool Advance(LeadingEigenSolver solver, IReadOnlyList<Matrix> shares)
    {
        (shares is [var only] ? only : Dense.Sum(shares)).View.CopyTo(solver.Product);
        solver.Advance();
        return solver.IsDone;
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

    protected override Matrix OwnProducts(int subject) =>
        Shape.Times[subject] <= Shape.Variables ? Subject(subject).Gram() : Subject(subject).Covariance();

    protected override IEnumerable<SubjectMoments> Moments(int subject, IReadOnlyList<Subspace> clusters)
    {
        var scores = Subject(subject).Project<double>([.. clusters.Select(cluster => cluster.Vectors.View)]);
        Matrix[] second = [.. scores.Select(own => new Matrix(own.Columns, own.Columns))];
        Subject(subject)
            .ForEachPanel<double>(
                (panel, _) =>
                {
                    for (int r = 0; r < scores.Length; r++)
                    {
                        using var temporaries = Temporaries.Open();
                        var image = temporaries.Multiply(panel.T, scores[r]);
                        Gemm.Add(1.0, image.T, image, second[r].View);
                    }
                }
            );
        return scores.Select((own, r) => new SubjectMoments(Dense.Multiply(own.T, own), second[r]));
    }

    private Matrix CapturedIn<T>(Slice slice, Wave wave)
        where T : unmanaged, INumberBase<T>
    {
        var captured = new Matrix(wave.Components.Length, slice.Count);
        MatrixView<T>[] bases = [.. wave.Subspaces.Select(Weights<T>)];
        Compute.For(
            slice.Count,
            column =>
            {
                foreach (var (index, scores) in Subject(slice.First + column).Project(bases).Index())
                {
                    Record(scores, wave, index, captured, column);
                }
            }
        );
        return captured;
    }

    /// <summary>
    /// A slice at a time, so that its second reading comes from the cache. Threads share the subjects in the first and
    /// the variables in the second, so each sum has one order.
    /// </summary>
    private IEnumerable<Matrix> Pass<T>(PartialProduct[] requests)
        where T : unmanaged, INumberBase<T>
    {
        MatrixView<T>[] blocks = [.. requests.Select(request => Precision.Copy<T>(request.Block))];
        MatrixView<T>[] sums =
        [
            .. blocks.Select(block => new MatrixView<T>(new T[block.Values.Length], block.Rows, block.Columns)),
        ];
        foreach (var slice in Shape.Slices)
        {
            var wanted = slice
                .Subjects.Select(subject =>
                    (
                        Subject: subject,
                        By: Enumerable
                            .Range(0, requests.Length)
                            .Where(k => requests[k].Members.Contains(subject))
                            .ToArray()
                    )
                )
                .Where(subject => subject.By.Length > 0)
                .ToArray();
            var scores = Compute.Map(
                wanted.Length,
                i => Subject(wanted[i].Subject).Project<T>([.. wanted[i].By.Select(k => blocks[k])])
            );
            Compute.For(
                wanted.Length == 0 ? 0 : Subject(wanted[0].Subject).Panels,
                panelIndex =>
                {
                    foreach (var ((subject, by), own) in wanted.Zip(scores))
                    {
                        Subject(subject)
                            .ForEachPanel<T>(
                                (panel, first) =>
                                {
                                    for (int k = 0; k < by.Length; k++)
                                    {
                                        Gemm.Add(T.One, panel.T, own[k], sums[by[k]].RowRange(first, panel.Columns));
                                    }
                                },
                                panelIndex,
                                panels: 1
                            );
                    }
                }
            );
        }

        return sums.Select(ToMatrix);
    }
}
