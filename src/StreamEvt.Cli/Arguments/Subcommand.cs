namespace StreamEvt.Cli;

/// <summary>
/// A command of the tool. Flags take text, and <see cref="Flags"/> reads it, so that every fault in a value is worded
/// alike.
/// </summary>
internal abstract class Subcommand(string name, string description, string example) : Command(name, description)
{
    public string Example => example;

    /// <summary>The names of the flags that help lists first, with spaces between them.</summary>
    public abstract string CommonFlags { get; }

    public abstract Task RunAsync(Flags flags, Terminal terminal, CancellationToken stop);

    public void AddFlag(string name, string form, string description, params string[] aliases) =>
        Add(new Option<string>($"--{name}", aliases) { HelpName = form, Description = description });

    public void AddRepeatedFlag(string name, string form, string description) =>
        Add(
            new Option<string[]>($"--{name}")
            {
                HelpName = form,
                Description = description,
                Arity = ArgumentArity.OneOrMore,
            }
        );

    public void AddSwitch(string name, string description) =>
        Add(new Option<bool>($"--{name}") { Description = description, Arity = ArgumentArity.Zero });

    public void AddOperands(string name, string description, ArgumentArity arity)
    {
        Argument operands =
            arity.MaximumNumberOfValues == 1 ? new Argument<string>(name) : new Argument<string[]>(name);
        operands.Description = description;
        operands.Arity = arity;
        Add(operands);
    }
}
