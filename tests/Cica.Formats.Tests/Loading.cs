namespace Cica.Formats.Tests;

/// <summary>Loads studies for tests.</summary>
internal static class Loading
{
    public static Study Load(string input, StudyOptions options = null) => Load([input], options);

    public static Study Load(string[] inputs, StudyOptions options = null) =>
        Study.Load(inputs, options, cancellation: TestContext.Current.CancellationToken);

    /// <summary>The message with which a study is refused.</summary>
    public static string Refusal(string input, StudyOptions options = null) =>
        Assert.Throws<InputException>(() => Load(input, options)).Message;

    public static string Warnings(this Study study) => string.Join('\n', study.Description.Warnings);
}
