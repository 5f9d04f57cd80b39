using Cica.Numerics;

namespace Cica.Methods.Clusterwise;

/// <summary>
/// Any maps in the form that a fit gives them, which <see cref="Projection"/> needs: centred, orthogonal and of mean
/// square 1. They span what the centred maps do, so the loss is the same for maps of any scale or mixture.
/// </summary>
/// <param name="Standard">Variables x components.</param>
/// <param name="Transform">The matrix that takes the centred maps to those.</param>
internal sealed record MapBasis(Matrix Standard, Matrix Transform)
{
    /// <summary>Maps whose correlation matrix has an eigenvalue below this repeat each other.</summary>
    private const double Dependent = 1e-12;

    public static MapBasis Of(Matrix maps)
    {
        var unit = maps.Clone();
        unit.CenterColumns();
        double[] factors = Array.ConvertAll(unit.View.ColumnSumsOfSquares(), sum => sum > 0 ? 1 / Math.Sqrt(sum) : 0);
        unit.ScaleColumns(factors);
        var whitener = SymmetricEigen
            .Decompose(Dense.Gram(unit.T))
            .Apply(value => value > Dependent ? Math.Sqrt(maps.Rows / value) : 0);
        var standard = Dense.Multiply(unit, whitener);
        whitener.ScaleRows(factors);
        return new(standard, whitener);
    }

    /// <summary>The time courses of the maps as they were given, from those of the standard ones.</summary>
    public Matrix CoursesOfMaps(Matrix standardCourses) => Dense.Multiply(standardCourses, Transform.T);
}
