# Bash completion for qcodec. Where nothing is offered here, bash completes file names.

_qcodec() {
  local current=${COMP_WORDS[COMP_CWORD]} previous=${COMP_WORDS[COMP_CWORD - 1]}
  local command='' word choices
  for word in "${COMP_WORDS[@]:1:COMP_CWORD-1}"; do
    case $word in
      encode | decode | verify | repair | info | heatmap | estimate | list | remove | mount | viewer)
        command=$word
        break
        ;;
    esac
  done

  COMPREPLY=()
  case $previous in
    --model) choices='edges 7pel template gray bytes' ;;
    --format) choices='tif png pbm pgm ppm pnm pdf bmp jp2 webp' ;;
    --pdf-page) choices='all' ;;
    --coder) choices='q5 q6 multirate multirate24 skew multialphabet lanes' ;;
    -o | --output | --threads | --group | --protect | --page | --dpi | --size | --against | --cache | --max-*) return ;;
    *)
      if [[ $current == -* ]]; then
        # The program's own help lists the options, so this file cannot fall behind it.
        choices=$("${COMP_WORDS[0]/#\~/$HOME}" ${command:+"$command"} --help 2>/dev/null |
          sed -nE 's/^ +(-[a-z],)?(--[a-z-]+).*/\2/p')
      elif [[ -z $command ]]; then
        choices='encode decode verify repair info heatmap estimate list remove mount viewer'
      else
        return
      fi
      ;;
  esac
  mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$current")
}

complete -o default -F _qcodec qcodec
