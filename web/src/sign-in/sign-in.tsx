import { useMutation } from '@tanstack/react-query'
import { ArrowLeft, ChevronRight, KeyRound, LockKeyhole, Puzzle, Smartphone, type LucideIcon } from 'lucide-react'
import { lazy, useState, type ReactNode } from 'react'
import { shortKey } from '../lib/format.ts'
import { useStore } from '../lib/store.ts'
import { signIn } from '../session/connection.ts'
import { findExtension } from '../session/signers.ts'
import { savedKeys } from '../session/vault.ts'
import { Boundary, Button, ErrorNotice, Form, IconButton, TextField } from '../ui/index.ts'
import { NewKey } from './new-key.tsx'
import { PastedKey, Unlock } from './own-key.tsx'

const RemoteSignerForm = lazy(() => import('./remote-signer.tsx'))

interface Step {
  title: string
  content: ReactNode
}

export function SignIn({ title, children }: { title: string; children?: ReactNode }): ReactNode {
  const [step, setStep] = useState<Step>()
  const [name, setName] = useState('')
  const saved = useStore(savedKeys)
  const back = (): void => setStep(undefined)
  const extension = useMutation({
    mutationFn: async () => signIn({ method: 'extension', pubkey: await (await findExtension()).getPublicKey() }),
  })

  if (step) {
    return (
      <>
        <div className="row">
          <IconButton label="Back" icon={ArrowLeft} onClick={back} autoFocus />
          <h2>{step.title}</h2>
        </div>
        <Boundary>{step.content}</Boundary>
      </>
    )
  }
  return (
    <>
      <h2>{title}</h2>
      {children}
      {saved.map(key => {
        const who = key.name ?? shortKey(key.pubkey)
        return (
          <Way
            key={key.pubkey}
            icon={LockKeyhole}
            title={`Continue as ${who}`}
            text="Saved in this browser"
            onClick={() => setStep({ title: 'Unlock your key', content: <Unlock saved={key} onForgotten={back} /> })}
          />
        )
      })}
      <Form onSubmit={() => setStep({ title: 'Save your key', content: <NewKey name={name.trim()} /> })}>
        <TextField
          label="New here? Choose a name"
          placeholder="What should people call you?"
          autoComplete="nickname"
          required
          pattern=".*\S.*"
          maxLength={80}
          value={name}
          onChange={setName}
        />
        <Button type="submit" variant="primary" size="lg">
          Create an account
        </Button>
      </Form>
      <div className="divider">or use your Nostr key</div>
      <div className="stack tight">
        <Way
          icon={Puzzle}
          title="Browser extension"
          text={extension.isPending ? 'Waiting for the extension…' : 'It signs for you, and keeps your key'}
          onClick={() => extension.mutate()}
        />
        <ErrorNotice error={extension.error} />
        <Way
          icon={Smartphone}
          title="Remote signer"
          text="An app on your phone, or a bunker"
          onClick={() => setStep({ title: 'Connect a remote signer', content: <RemoteSignerForm /> })}
        />
        <Way
          icon={KeyRound}
          title="Secret key"
          text="Paste an nsec; it stays in this browser"
          onClick={() => setStep({ title: 'Sign in with your key', content: <PastedKey /> })}
        />
      </div>
    </>
  )
}

function Way({
  icon: Icon,
  title,
  text,
  onClick,
}: {
  icon: LucideIcon
  title: string
  text: string
  onClick: () => void
}): ReactNode {
  return (
    <button className="card way row loose" onClick={onClick}>
      <Icon />
      <span className="lines grow">
        <strong className="truncate">{title}</strong>
        <span className="muted small">{text}</span>
      </span>
      <ChevronRight />
    </button>
  )
}
