using Cica.Numerics;

namespace Cica.Methods.Clusterwise;

/// <summary>How alike the subjects' own networks are, by the modified RV coefficient.</summary>
/// <param name="Components">The number of networks of each subject that were compared.</param>
/// <param name="Coordinates">Subjects x 3 (fewer for very few subjects): classical multidimensional scaling of the distances.</param>
/// <param name="Linkages">The linkages.</param>
/// <param name="Dendrograms">The subjects' hierarchy under each.</param>
public sealed record SubjectGeometry(
    int Components,
    Matrix Coordinates,
    IReadOnlyList<Linkage> Linkages,
    IReadOnlyList<Dendrogram> Dendrograms
);

/// <summary>Makes a <see cref="SubjectGeometry"/> from the distances between subjects.</summary>
internal sealed record GeometryStep(int Components, Matrix Distances, IReadOnlyList<Linkage> Linkages)
    : Step<SubjectGeometry>
{
    private const int Dimensions = 3;

    internal override SubjectGeometry Run(StudyData study) =>
        new(
            Components,
            Coordinates(),
            Linkages,
            Compute.Map(Linkages.Count, k => Agglomeration.Cluster(Distances, Linkages[k]))
        );

    private Matrix Coordinates()
    {
        // These distances are Euclidean, so the doubly centred matrix is positive semi-definite.
        var products = new Matrix(
            Distances.Rows,
            Distances.Rows,
            [.. Distances.Values.Select(distance => -distance * distance / 2)]
        );
        products.CenterRows();
        products.CenterColumns();
        var (values, coordinates) = LeadingEigenSolver.Solve(products, Math.Min(Dimensions, products.Rows), 1e-10);
        coordinates.ScaleColumns([
            .. values.Select((value, k) => Math.Sqrt(Math.Max(value, 0)) * Descriptive.SkewSign(coordinates.Column(k))),
        ]);
        return coordinates;
    }
}
