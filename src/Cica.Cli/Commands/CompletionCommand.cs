using System.CommandLine;
using System.Text.Json.Nodes;

namespace Cica.Cli;

/// <summary>Prints the script for a shell. The scripts only ask <see cref="Completion"/>, so they never go out of date.</summary>
internal sealed class CompletionCommand : CicaCommand
{
    private static readonly (string Word, string Value)[] Scripts =
    [
        (
            "bash",
            $$"""
            _cica() {
                local IFS=$'\n'
                COMPREPLY=($("$1" {{Completion.Request}} "${COMP_WORDS[@]:1:COMP_CWORD-1}" "{{Completion.Cursor}}$2" 2>/dev/null))
            }
            complete -o default -F _cica cica
            """
        ),
        (
            "zsh",
            $$"""
            _cica() {
                local -a offers
                offers=(${(f)"$(cica {{Completion.Request}} "${(@)words[2,CURRENT-1]}" "{{Completion.Cursor}}$PREFIX" 2>/dev/null)"})
                if (( $#offers )); then compadd -a offers; else _files; fi
            }
            (( $+functions[compdef] )) || { autoload -Uz compinit && compinit; }
            compdef _cica cica
            """
        ),
        (
            "fish",
            $$"""
            function __cica_offers
                set -l before (commandline --tokenize --cut-at-cursor --current-process)
                set -l typed (commandline --current-token --cut-at-cursor)
                set -e before[1]
                set -l offers (cica {{Completion.Request}} $before "{{Completion.Cursor}}$typed" 2>/dev/null)
                if set -q offers[1]
                    printf '%s\n' $offers
                else
                    __fish_complete_path "$typed"
                end
            end
            complete --command cica --no-files --arguments '(__cica_offers)'
            """
        ),
        (
            "powershell",
            $$"""
            Register-ArgumentCompleter -Native -CommandName cica -ScriptBlock {
                param($typed, $line, $cursor)
                $before = @($line.CommandElements | Select-Object -Skip 1 | Where-Object { $_.Extent.EndOffset -lt $cursor } | ForEach-Object { $_.Extent.Text })
                cica {{Completion.Request}} @before "{{Completion.Cursor}}$typed"
            }
            """
        ),
    ];

    private readonly Argument<string> _shell = new("SHELL")
    {
        Description =
            "bash, zsh, fish or powershell. Put the line for your shell, from the examples, in its start-up file.",
        HelpName = string.Join('|', Scripts.Select(script => script.Word)),
    };

    public CompletionCommand()
        : base(
            "completion",
            "Print a script with which your shell completes cica's commands and options when you press Tab.",
            """
            eval "$(cica completion bash)"
            eval "$(cica completion zsh)"
            cica completion fish | source
            cica completion powershell | Out-String | Invoke-Expression
            """
        ) => Add(_shell);

    protected override Task RunAsync(ParseResult parse, Terminal terminal, CancellationToken cancellation)
    {
        string script = Parsed.Choose("SHELL", parse.GetRequiredValue(_shell), Scripts).ReplaceLineEndings("\n");
        terminal.Print(new JsonObject { ["script"] = script }, writer => writer.Write($"{script}\n"));
        return Task.CompletedTask;
    }
}
