using System.CommandLine;

namespace Cica.Cli;

/// <summary>The headings under which help lists a command's options, in their order.</summary>
internal enum OptionTopic
{
    Everyday,
    Subjects,
    Cleaning,
    Participants,
    Reading,
    Model,
    Search,
    Report,
    Running,
    Printing,
}

/// <summary>Options that help lists under one heading.</summary>
internal sealed class OptionGroup(OptionTopic topic, params IReadOnlyList<Option> options)
{
    public OptionTopic Topic => topic;

    public IReadOnlyList<Option> Options => options;

    public static string HeadingOf(OptionTopic topic) =>
        topic switch
        {
            OptionTopic.Subjects => "Choosing scans and subjects",
            OptionTopic.Cleaning => "Cleaning the scans",
            OptionTopic.Participants => "Sites, motion and the participants table",
            OptionTopic.Reading => "Reading files and atlases",
            OptionTopic.Model => "The model",
            OptionTopic.Search => "The search",
            OptionTopic.Report => "The report",
            OptionTopic.Running => "Time, memory and other machines",
            OptionTopic.Printing => "What is printed",
            _ => "Options",
        };
}
