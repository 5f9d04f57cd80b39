using MathNet.Numerics.LinearAlgebra;

namespace Cica.Formats.Tests;

/// <summary>Loads studies for tests.</summary>
internal static class Loading
{
    /// <summary>A path among the made-up files in Cases.</summary>
    public static string Case(string relative) =>
        Path.Combine(SharedFiles.Repository, "tests", "Cica.Formats.Tests", "Cases", relative);

    public static Study Load(string input, StudyOptions options = null) => Load([input], options);

    public static Study Load(string[] inputs, StudyOptions options = null) =>
        Study.Load(inputs, options, cancellation: TestContext.Current.CancellationToken);

    /// <summary>The message with which the tool refuses a study.</summary>
    public static string Refusal(string input, StudyOptions options = null) =>
        Assert.Throws<InputException>(() => Load(input, options)).CommandLineMessage;

    public static string Warnings(this Study study) => string.Join('\n', study.Description.Warnings);

    public static double Loss(this Study study) => Loss(study.Samples.Select(subject => subject.ToMatrix()));

    /// <summary>The loss of two components and one cluster, for subjects given as time by variables.</summary>
    public static double Loss(IEnumerable<Matrix> subjects)
    {
        Matrix<double> products = null;
        foreach (var subject in subjects)
        {
            var values = Matrix<double>.Build.DenseOfRowMajor(subject.Rows, subject.Columns, subject.Values);
            var means = values.ColumnSums() / subject.Rows;
            var centred = values.MapIndexed((_, column, value) => value - means[column]);
            var own = centred.TransposeThisAndMultiply(centred);
            own *= 1000 / own.Trace();
            products = products is null ? own : products + own;
        }

        // Components have mean 0 over the variables.
        var centring = Matrix<double>.Build.DenseIdentity(products.RowCount) - (1.0 / products.RowCount);
        var eigenvalues = (centring * products * centring).Evd(Symmetricity.Symmetric).EigenValues;
        return products.Trace() - eigenvalues.Select(value => value.Real).Order().TakeLast(2).Sum();
    }
}
