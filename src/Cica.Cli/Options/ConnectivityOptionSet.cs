using System.CommandLine;
using Cica.Methods.Multiview;

namespace Cica.Cli;

/// <summary>The options that say how subjects become correlation matrices.</summary>
internal sealed class ConnectivityOptionSet
{
    private readonly Option<bool> _matrices = new("--matrices")
    {
        Description = "The inputs are correlation matrices, not time series.",
    };
    private readonly Option<int?> _length = new("--length")
    {
        Description = "The length of the series behind the matrices. [default: the shortest input's]",
        HelpName = "T",
    };
    private readonly Option<double?> _regularize = Parsed.OptionalNumber(
        "--regularize",
        "Shrink each matrix to (M + X I) / (1 + X). Singular ones need about 0.05. [default: 0]"
    );
    private readonly Option<bool> _whiten = new("--whiten")
    {
        Description = "Remove the correlation that all subjects share. Real data need it.",
    };

    public IReadOnlyList<Option> All => [_matrices, _length, _regularize, _whiten];

    /// <param name="parse">The command line.</param>
    /// <param name="earlier">The preprocessing of a fit that is to be followed, unless the command line says otherwise.</param>
    public Connectivity Read(ParseResult parse, Connectivity? earlier = null) =>
        new()
        {
            AreMatrices = parse.GetValue(_matrices),
            Length = parse.GetValue(_length) ?? (parse.GetValue(_matrices) ? earlier?.Length : null),
            Regularization = parse.GetValue(_regularize) ?? earlier?.Regularization ?? 0,
            Whiten = parse.GetValue(_whiten) || earlier?.Whiten == true,
        };
}
