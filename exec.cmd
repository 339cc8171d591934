@rem The npm scripts begin with the POSIX "exec", so that signals reach the command. Windows runs this instead.
@%*
