using System.CommandLine;
using Sweep;
using Sweep.Cli;
using Sweep.Cli.Commands;
using Sweep.Cli.Output;
using Sweep.Pipeline;

if (args is ["run", ..])
    Rehearsal.Start();
var root = new RootCommand("Parameter sweeps of dynamical systems: equilibria, stability and the long run, to Parquet.")
{
    RunCommand.Create(),
    CheckCommand.Create(),
    ModelsCommand.Create(),
    ImportCommand.Create(),
    InspectCommand.Create(),
    StatusCommand.Create(),
    SubmitCommand.Create(),
    ExportCommand.Create(),
    DiffCommand.Create(),
    SensitivityCommand.Create(),
    PlotCommand.Create(),
    ReportCommand.Create(),
    DevicesCommand.Create(),
};

// With no replacer, a path that starts with @ is a path.
var parsed = root.Parse(args is [] ? ["--help"] : args, new() { ResponseFileTokenReplacer = null });
if (parsed.Errors.Count > 0)
    return Fail(ExitCode.BadInput, Usage.Faults(parsed, args));
try
{
    return parsed.Invoke(new() { EnableDefaultExceptionHandler = false, ProcessTerminationTimeout = null });
}
catch (InputException error)
{
    return Fail(ExitCode.BadInput, error.Message);
}
catch (Exception error) when (error is MachineException or IOException or UnauthorizedAccessException)
{
    return Fail(ExitCode.MachineFailed, error.Message);
}
catch (OutOfMemoryException)
{
    return Fail(ExitCode.MachineFailed, "Out of memory. Finished parts are kept; fewer --threads need less.");
}

static int Fail(int code, string message)
{
    Log.Line(message);
    return code;
}
