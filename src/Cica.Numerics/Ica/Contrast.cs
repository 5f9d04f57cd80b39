namespace Cica;

/// <summary>The function G by whose mean FastICA measures how far a source is from Gaussian.</summary>
public enum Contrast
{
    /// <summary>ln cosh u, which suits most sources.</summary>
    LogCosh,

    /// <summary>-exp(-u²/2), which outliers move less.</summary>
    Exp,
}
